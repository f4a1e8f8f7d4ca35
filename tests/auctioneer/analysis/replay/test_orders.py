"""Closures, pauses and edits as events, and what a baseline says of itself."""

import dataclasses

import pytest

from auctioneer.analysis.replay.fleet import replay
from auctioneer.analysis.results.figures import summarise
from auctioneer.analysis.results.run import Stay
from auctioneer.inputs.traces.events import FleetEvent
from common.model.request import MissionRequest, resolve
from common.model.site import Family
from tests.support.corridor import corridor, mission, robot, with_ways

SITE = with_ways(corridor(robot(capacity=2)), lift=("cd", 1))
JOB = mission(SITE, "m", "a", "e")


def played(*events, missions=(JOB,), site=SITE, **options):
    return replay(site, missions, dated=False, events=events, **options)


@pytest.mark.parametrize("link", ["lift", ("d", "c")])
def test_a_loaded_robot_waits_for_a_closed_link_to_reopen(link):
    run = played(FleetEvent(50, "close", link=link), FleetEvent(1000, "reopen", link=link))
    assert (run.outcomes[0].status, run.outcomes[0].start) == ("done", 0)
    assert [passage.start >= 1000 for passage in run.passages] == [True]


def test_nothing_starts_during_a_pause():
    run = played(FleetEvent(0, "pause"), FleetEvent(600, "resume"))
    assert (run.outcomes[0].start, run.pauses) == (pytest.approx(600, abs=1), [(0, 600)])


def test_a_pause_with_no_end_ends_the_run_and_is_the_reason():
    run = played(FleetEvent(50, "pause"), missions=[JOB, mission(SITE, "next", "e")])
    assert {outcome.reason for outcome in run.outcomes} == {
        "the fleet was paused and never resumed"
    }


def test_an_edit_moves_the_dates_that_were_derived_and_one_too_late_is_listed():
    request = MissionRequest(id="m", origin="a", destination="b", earliest_start=500)
    edits = [
        FleetEvent(at, "edit", mission="m", changes={"earliest_start": 900}, request=request)
        for at in (10, 950)
    ]
    run = played(*edits, missions=[resolve(request, SITE, 0.0)])
    assert (run.outcomes[0].start, run.outcomes[0].mission.due) == (900, 1000)
    assert run.assumptions == [
        "1 event had no effect: edit: mission 'm' is running, so it cannot be changed"
    ]


def test_a_pin_and_a_retry_send_another_robot():
    site = corridor(robot("r1"), robot("r2", "f"), robot("r3", "c"))
    run = played(
        FleetEvent(150, "fail", "r1"),
        FleetEvent(400, "pin", "r2", "m"),
        FleetEvent(500, "settle", mission="m", action="retry", origin="b"),
        site=site,
    )
    assert run.outcomes[0][1:5] == (
        "done",
        "r2",
        pytest.approx(900, abs=1),
        pytest.approx(1200, abs=1),
    )
    assert [(attempt.robot, attempt.start) for attempt in run.attempts] == [("r1", 0)]


def test_a_load_that_is_taken_back_has_no_end_and_its_time_counts():
    run = played(FleetEvent(50, "cancel", mission="m"))
    assert run.outcomes[0][1:5] == ("cancelled", "r1", 0, None)
    assert summarise(run)["robots"]["r1"]["mission_s"] == 200


def test_the_wait_for_a_person_is_on_record():
    family = Family(confirm=("origin", "destination"), confirm_wait_s=40, service_s=7, drop_s=5)
    site = dataclasses.replace(SITE, families={"drug": family})
    run = played(missions=[mission(site, "m", "a", "b", family="drug")], site=site)
    assert run.confirmations == [Stay("r1", "a", 0, 40), Stay("r1", "b", 147, 187)]


@pytest.mark.parametrize(("policy", "sentences"), [("nearest", 2), ("plain", 0), ("auction", 0)])
def test_a_baseline_says_that_it_sees_no_queue_and_shares_no_trip(policy, sentences):
    run = played(missions=[mission(SITE, name, "a", "e", load=1) for name in "xy"], policy=policy)
    said = ["does not model the queues for lift", "one load at a time"][:sentences]
    assert all(words in one for words, one in zip(said, run.assumptions, strict=True))
