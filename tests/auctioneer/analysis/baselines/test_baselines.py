import pytest

from auctioneer.analysis.replay.fleet import replay
from common.model.site import Objective
from tests.support.corridor import corridor, mission, robot


def starts(site, missions, policy):
    outcomes = replay(site, missions, dated=False, policy=policy).outcomes
    return {each.mission.id: (each.robot, each.start) for each in outcomes}


def test_nearest_gives_the_earliest_due_to_the_nearest_idle_robot_two_minutes_ahead():
    site = corridor(robot("r1", "a"), robot("r2", "f"))
    missions = [
        mission(site, "relaxed", "d", earliest_start=1000, due=9000),
        mission(site, "pressing", "d", earliest_start=1000, due=2000),
    ]
    assert starts(site, missions, "nearest") == {"pressing": ("r2", 1080), "relaxed": ("r1", 1180)}


@pytest.mark.parametrize(("policy", "first"), [("soonest", "short"), ("central", "pressing")])
def test_soonest_is_blind_to_due_dates_and_central_is_not(policy, first):
    site = corridor()
    missions = [
        mission(site, "pressing", "a", service_s=500),
        mission(site, "short", "a", service_s=10, earliest_start=0, preferred_start=5000),
    ]
    assert starts(site, missions, policy)[first] == ("r1", 0)


def test_central_rejects_what_costs_more_than_the_rejection_cost():
    site = corridor(objective=Objective(rejection_cost=1.0))
    run = replay(site, [mission(site, "far", "f")], dated=False, policy="central")
    assert run.outcomes[0].status == "rejected"
