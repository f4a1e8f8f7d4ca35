"""Several loads on one robot, and loads that cannot be delivered."""

from auctioneer.analysis.replay.fleet import replay
from auctioneer.inputs.traces.events import FleetEvent
from tests.support.building import building
from tests.support.corridor import corridor, mission, robot


def test_loads_for_one_ward_share_a_trip_unless_they_are_kept_apart():
    def ends(**apart):
        site = building(robot("r1", "shop", capacity=2), load=1.0, **apart)
        missions = [mission(site, f"m{n}", "shop", "ward", family="medication") for n in range(2)]
        return sorted(outcome.end for outcome in replay(site, missions, dated=False).outcomes)

    assert ends() == [110, 120]
    assert ends(apart_from=("medication",)) == [100, 280]


def test_a_load_too_large_for_every_robot_waits_with_that_reason():
    site = corridor(robot(capacity=3))
    (outcome,) = replay(site, [mission(site, "m", "a", "b", load=4)], dated=False).outcomes
    assert outcome.reason == "no bid: a load of 4 is too large for its capacity of 3 (r1)"


def test_with_no_operator_a_cancelled_load_goes_back_and_the_robot_works_on():
    site = corridor()
    missions = [mission(site, "m1", "a", "e"), mission(site, "m2", "a", requested=200)]
    run = replay(site, missions, dated=False, events=[FleetEvent(150, "cancel", None, "m1")])
    assert [(each.status, each.start, each.end) for each in run.outcomes] == [
        ("cancelled", 0, None),
        ("done", 400, 400),
    ]
