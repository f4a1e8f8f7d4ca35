import dataclasses
from datetime import UTC, datetime

import pytest

from auctioneer.analysis.results.causes import Causes
from auctioneer.analysis.results.figures import served, summarise
from auctioneer.analysis.results.run import Crossing, Move, Stay
from auctioneer.analysis.results.timeline import lanes
from auctioneer.analysis.results.ways import way_uses
from tests.support.corridor import corridor, mission, robot, with_ways
from tests.support.runs import done, run_of

SITE = with_ways(corridor(robot("r1"), robot("r2")), lift=("bc", 1), lane=("ef", 2))
JOB = mission(SITE, "m", "b", "c")


def crossing(asked, start, end, way="lift", by="r1"):
    return Crossing(by, way, "b", "c", asked, start, end)


def causes_of(outcome, **parts):
    run = run_of(SITE, outcome, **parts)
    return Causes(run, lanes(run)).of(served([outcome])[0])


def test_a_ways_load_is_of_its_room_and_an_unused_way_is_listed():
    passages = [crossing(0, 0, 100, "lane"), crossing(20, 50, 150, "lane", "r2")]
    summary = summarise(run_of(SITE, done(JOB, 0, 400), passages=passages))
    assert summary["ways"] == {
        "lane": {"capacity": 2, "passages": 2, "load": 0.25, "mean_wait_s": 15, "max_wait_s": 30},
        "lift": {"capacity": 1, "passages": 0, "load": 0, "mean_wait_s": None, "max_wait_s": None},
    }
    assert summary["robots"]["r2"]["queued_s"] == 30


def test_a_passage_is_split_at_the_sites_own_hour():
    site = dataclasses.replace(SITE, timezone="Asia/Kolkata")
    midnight = datetime(2025, 3, 1, 18, 30, tzinfo=UTC).timestamp()
    run = run_of(site, dated=True, passages=[crossing(midnight - 90, midnight - 60, midnight + 40)])
    hours = way_uses(run, midnight - 600, midnight + 200)[0].hours
    assert list(hours.items()) == [(23, (1, 0.1, 30, 30)), (0, (0, 0.2, None, None))]


def test_a_queue_before_and_after_the_start_is_one_cause():
    [cause] = causes_of(
        done(JOB, 400, 700),
        moves=[Move("r1", "c", "b", 0, 400)],
        passages=[crossing(0, 300, 400), crossing(400, 600, 700)],
    )
    assert cause == (
        "Queue for a way",
        600,
        "While it waited, r1 spent 5 min 00 s queueing for lift, 1 min 40 s driving to b. "
        "Under way, it spent 3 min 20 s queueing for lift.",
    )


@pytest.mark.parametrize("by", ["r1", "r2"])
def test_a_short_queue_or_anothers_is_not_blamed_for_a_long_overrun(by):
    causes = causes_of(done(JOB, 0, 400), passages=[crossing(0, 20, 400, by=by)])
    expected = [("Overran", 280), ("Queue for a way", 20)] if by == "r1" else [("Overran", 300)]
    assert [cause[:2] for cause in causes] == expected


def test_a_longer_way_is_told_from_an_overrun():
    passages = [Crossing("r1", "lane", "e", "f", 300, 300, 400)]
    causes = causes_of(done(JOB, 0, 730), passages=passages)
    assert [cause[:2] for cause in causes] == [("Went round", 600), ("Overran", 30)]
    assert causes[0].detail == "Going by lane added 10 min 00 s."


def test_two_ways_claimed_together_are_one_wait():
    passages = [crossing(0, 200, 250), crossing(0, 250, 300, "lane")]
    assert [c[:2] for c in causes_of(done(JOB, 0, 300), passages=passages)] == [
        ("Queue for a way", 200)
    ]


def test_a_pause_is_not_blamed_on_the_queue_or_the_person_that_it_fell_on():
    causes = causes_of(
        done(JOB, 0, 700),
        passages=[crossing(0, 450, 550)],
        pauses=[(50, 400)],
        confirmations=[Stay("r1", "c", 550, 700)],
    )
    assert [cause[:2] for cause in causes] == [
        ("Fleet paused", 350),
        ("Confirmation", 150),
        ("Queue for a way", 100),
    ]
