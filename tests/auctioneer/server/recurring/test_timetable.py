from dataclasses import replace
from datetime import datetime

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from auctioneer.core.events import Conflict, NotFound
from auctioneer.server.recurring import cron
from auctioneer.server.recurring.timetable import Recurrence, Timetable
from common.errors import FieldError
from common.model.request import MissionRequest
from tests.support.corridor import corridor

PARIS = replace(corridor(), timezone="Europe/Paris")


def at(text):
    return datetime.fromisoformat(text).timestamp()


def recurrence(expression, **terms):
    mission = MissionRequest(id="linen", origin="a")
    return Recurrence(id="linen", cron=expression, mission=mission, **terms)


class Shell:
    """Stores what a timetable changes, as the daemon does."""

    def __init__(self, added, now):
        self.stored, self.requests, self.missed = {}, [], []
        self.timetable = Timetable([])
        self.timetable.add(added, now)
        self.turn(now)

    @property
    def ids(self):
        return [request.id.removeprefix("linen@") for request in self.requests]

    def submit(self, request, by):
        self.requests.append(request)

    def turn(self, now):
        self.timetable.run(now, PARIS, self.submit)
        changed, notes = self.timetable.take_changes()
        self.stored |= {name: msgspec.json.encode(each) for name, each in changed.items()}
        self.missed += [note.text for note in notes if note.kind == "missed"]

    def run_until(self, end):
        while self.timetable.deadline <= end:
            self.turn(self.timetable.deadline)

    def restart(self, now):
        saved = [msgspec.json.decode(text, type=Recurrence) for text in self.stored.values()]
        self.timetable = Timetable(saved)
        self.turn(now)


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        ("2027-03-27T00:00+01:00", ["2027-03-27T02:30+01:00", "2027-03-28T03:00+02:00"]),
        ("2027-10-30T00:00+02:00", ["2027-10-30T02:30+02:00", "2027-10-31T02:30+02:00"]),
    ],
)
def test_a_daily_mission_comes_once_on_the_day_the_clocks_change(start, expected):
    shell = Shell(recurrence("30 2 * * *"), at(start))
    shell.run_until(at(start) + 48 * 3600)
    assert shell.ids == expected


def test_an_hourly_mission_comes_in_both_halves_of_a_repeated_hour():
    shell = Shell(recurrence("30 * * * *"), at("2027-10-31T02:00+02:00"))
    shell.run_until(at("2027-10-31T03:00+01:00"))
    assert shell.ids == ["2027-10-31T02:30+02:00", "2027-10-31T02:30+01:00"]


def test_notice_submits_early_for_the_same_date():
    shell = Shell(recurrence("0 8 * * *", sets="due", notice_s=600), at("2027-01-04T07:00+01:00"))
    assert shell.timetable.deadline == at("2027-01-04T07:50+01:00")
    shell.run_until(at("2027-01-04T07:50+01:00"))
    assert [request.due for request in shell.requests] == [at("2027-01-04T08:00+01:00")]


def test_after_an_outage_the_latest_is_made_up_and_the_rest_are_reported():
    shell = Shell(recurrence("0 * * * *"), at("2027-01-04T07:30+01:00"))
    shell.restart(at("2027-01-04T10:20+01:00"))
    assert shell.ids == ["2027-01-04T10:00+01:00"]
    assert len(shell.missed) == 1
    assert "2027-01-04T08:00+01:00 to 2027-01-04T09:59+01:00" in shell.missed[0]


def test_one_that_is_too_old_is_only_reported():
    shell = Shell(recurrence("0 8 * * *"), at("2027-01-04T07:30+01:00"))
    shell.restart(at("2027-01-04T15:00+01:00"))
    shell.restart(at("2027-01-04T15:01+01:00"))
    assert (shell.ids, len(shell.missed)) == ([], 1)


def test_a_refused_one_is_reported_and_the_next_is_still_tried():
    def refuse(request, by):
        raise FieldError("origin", "unknown place 'a'")

    shell = Shell(recurrence("0 * * * *"), at("2027-01-04T07:30+01:00"))
    shell.submit = refuse
    shell.run_until(at("2027-01-04T09:00+01:00"))
    assert ["unknown place" in text for text in shell.missed] == [True, True]


@given(
    st.lists(st.tuples(st.integers(0, 2000), st.integers(0, 590)), max_size=8),
    st.sampled_from([0, 900]),
)
def test_short_outages_double_none_and_miss_none(spells, notice_s):
    now = start = at("2027-10-31T01:55+02:00")
    shell = Shell(recurrence("*/10 * * * *", notice_s=notice_s), now)
    for up_s, down_s in spells:
        shell.run_until(now + up_s)
        now += up_s + down_s
        shell.restart(now)
    expected = list(range(int(start) + 300, int(now) + notice_s + 1, 600))
    assert [request.earliest_start for request in shell.requests] == expected
    assert (len(set(shell.ids)), shell.missed) == (len(expected), [])


def test_a_clock_set_back_doubles_nothing():
    shell = Shell(recurrence("0 8 * * *"), at("2027-01-04T07:30+01:00"))
    shell.run_until(at("2027-01-04T08:05+01:00"))
    shell.restart(at("2027-01-04T07:45+01:00"))
    shell.run_until(at("2027-01-04T09:00+01:00"))
    assert shell.ids == ["2027-01-04T08:00+01:00"]


def test_adding_again_is_harmless_and_removing_ends_it():
    timetable = Timetable([])
    assert timetable.add(recurrence("0 8 * * *"), 0.0)
    assert not timetable.add(recurrence("0 8 * * *"), 5.0)
    with pytest.raises(Conflict):
        timetable.add(recurrence("0 9 * * *"), 5.0)
    timetable.remove("linen", "ward", 6.0)
    assert timetable.take_changes()[0] == {"linen": None}
    with pytest.raises(NotFound):
        timetable.remove("linen", "ward", 7.0)


@pytest.mark.parametrize("expression", ["", "* * * *", "* * * * * *", "61 * * * *", "0 0 30 2 *"])
def test_a_bad_expression_is_refused(expression):
    with pytest.raises(FieldError, match=r"^cron: "):
        cron.checked(expression, 0.0)


@given(st.lists(st.text("0123*/-,L#W²mon", min_size=1, max_size=4), min_size=5, max_size=5))
def test_any_expression_is_refused_or_can_be_put_in_words(fields):
    try:
        expression = cron.checked(" ".join(fields), 0.0)
    except FieldError:
        return
    assert cron.in_words(expression)
