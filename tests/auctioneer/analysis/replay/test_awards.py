"""Who gets which mission, and when."""

import random

import pytest

from auctioneer.analysis.planning.batch import plan_batch
from auctioneer.analysis.replay.batch import settle_batch
from auctioneer.analysis.replay.fleet import replay
from auctioneer.analysis.results.figures import summarise
from auctioneer.inputs.traces.events import FleetEvent
from common.model.site import Objective
from tests.support.cases import CASES, load
from tests.support.corridor import corridor, mission, robot
from tests.support.random_fleets import random_missions, random_site

both_policies = pytest.mark.parametrize("policy", ["plain", "auction"])


def played(site, missions, policy="auction"):
    run = replay(site, missions, dated=False, policy=policy)
    return {outcome.mission.id: outcome for outcome in run.outcomes}


@both_policies
def test_the_lowest_bid_wins(policy):
    site = corridor(robot("r1", "a"), robot("r2", "e"))
    outcome = played(site, [mission(site, "m", "d", "f")], policy)["m"]
    assert outcome[1:5] == ("done", "r2", 100, 300)


@both_policies
def test_equal_bids_go_to_the_lowest_id(policy):
    site = corridor(robot("r2", "a"), robot("r1", "c"))
    assert played(site, [mission(site, "m", "b")], policy)["m"].robot == "r1"


@both_policies
def test_free_bids_spread_the_work(policy):
    site = corridor(robot("r1"), robot("r2"))
    relaxed = {"service_s": 100, "c1": 0, "c2": 0, "due": 9000, "earliest_start": 0}
    outcomes = played(site, [mission(site, name, "a", **relaxed) for name in "12"], policy)
    assert [outcome.start for outcome in outcomes.values()] == [0, 0]


@both_policies
def test_a_robot_sets_off_just_in_time_and_is_free_until_then(policy):
    site = corridor()
    later = mission(site, "later", "c", earliest_start=1000)
    urgent = mission(site, "urgent", "a", requested=300, priority="urgent", service_s=50)
    run = replay(site, [later, urgent], dated=False, policy=policy)
    assert [outcome.start for outcome in run.outcomes] == [1000, 300]
    assert run.moves == [("r1", "a", "c", 800, 1000)]


def test_a_margin_sets_it_off_earlier():
    site = corridor(set_off_margin_s=60)
    run = replay(site, [mission(site, "m", "c", earliest_start=1000)], dated=False)
    assert (run.moves[0].start, run.waits) == (740, [("r1", "c", 940, 1000)])


def test_a_robot_turns_round_for_an_urgent_mission():
    site = corridor()
    far = mission(site, "far", "f", c1=0.01, c2=0, d1=0, d2=0)
    urgent = mission(site, "urgent", "a", requested=50, priority="urgent")
    assert played(site, [far, urgent])["urgent"].start == 200
    assert played(site, [far, urgent], "plain")["urgent"].start == 1000


def test_trading_frees_the_only_robot_that_can_do_a_later_request():
    site = corridor(robot("r1", "b", capabilities=("lift",)), robot("r2", "a"))
    common = mission(site, "common", "b", earliest_start=500, service_s=600)
    special = mission(
        site, "special", "b", requested=9, earliest_start=500, family="lifting", service_s=600
    )
    assert [each.start for each in played(site, [common, special]).values()] == [500, 500]
    assert max(each.start for each in played(site, [common, special], "plain").values()) == 1100


@both_policies
def test_a_mission_with_no_bid_waits_with_the_reason_and_blocks_no_other(policy):
    site = corridor()
    missions = [mission(site, "1", "a", family="lifting"), mission(site, "2", "island")]
    outcomes = played(site, [*missions, mission(site, "3", "a")], policy)
    assert [each.status for each in outcomes.values()] == ["waiting", "waiting", "done"]
    assert outcomes["1"].reason == "no bid: lacks the capability 'lift' (r1)"
    assert outcomes["2"].reason == "no bid: no path from a to island (r1)"


@both_policies
def test_a_mission_that_costs_too_much_is_rejected_once_its_latest_end_has_passed(policy):
    site = corridor(objective=Objective(rejection_cost=3))
    outcomes = played(site, [mission(site, "far", "f"), mission(site, "near", "a")], policy)
    assert (outcomes["far"].status, outcomes["near"].status) == ("rejected", "done")
    assert "above the rejection cost of 3" in outcomes["far"].reason


@both_policies
def test_a_follower_starts_only_after_its_predecessor_even_if_requested_first(policy):
    site = corridor(robot("r1", "a"), robot("r2", "f"))
    first = mission(site, "first", "a", "b", requested=50, stops=("c",))
    outcomes = played(site, [mission(site, "second", "f", after="first"), first], policy)
    assert outcomes["first"].end == outcomes["second"].start == 350


def test_a_robot_is_not_used_before_it_is_ready():
    site = corridor(robot(ready_s=70))
    assert played(site, [mission(site, "m", "b", requested=20)])["m"].start == 170


@both_policies
def test_the_same_trace_in_any_row_order_gives_the_same_run(policy):
    draw = random.Random(3)
    site = random_site(draw, batteries=True)
    missions = random_missions(draw, site, 40, 3000)
    assert played(site, missions, policy) == played(site, missions[::-1], policy)


@both_policies
@pytest.mark.parametrize("seed", range(4))
def test_nothing_depends_on_a_request_before_its_time(policy, seed):
    draw = random.Random(seed)
    site = random_site(draw, batteries=seed % 2)
    missions = random_missions(draw, site, 40, 6000)
    known = [each for each in missions if each.requested < 3000]

    def first_half(trace):
        return [each for each in played(site, trace, policy).values() if each.start < 3000]

    assert first_half(missions) == first_half(known) != []


def test_a_batch_is_settled_before_any_robot_moves():
    site = corridor(robot("r1", "a"), robot("r2", "f"))
    missions = [mission(site, place, place, service_s=10) for place in "bafe"]
    settled = settle_batch(site, site.rules(dated=False), missions, time_limit_s=60)
    assert {name: [m.id for m in plan] for name, plan in settled.items()} == {
        "r1": ["a", "b"],
        "r2": ["f", "e"],
    }


def test_a_batch_too_large_for_one_trade_is_traded_until_it_is_settled():
    site, missions = load(CASES / "batch-8x90/missions.csv")
    run = plan_batch(site, missions, dated=False, method="auction", time_limit_s=600)
    # The best known plan costs 1,067. Stopping after the first trades costs over 1,600.
    assert summarise(run)["total_cost"] < 1350


def test_under_overload_equal_missions_are_served_in_the_order_of_their_requests():
    site = corridor()
    missions = [mission(site, f"m{n}", "a", requested=50 * n, service_s=60) for n in range(30)]
    starts = [outcome.start for outcome in replay(site, missions, dated=False).outcomes]
    assert starts == sorted(starts)


def test_a_mission_inherits_the_urgency_of_one_that_waits_for_it():
    site = corridor()
    missions = [mission(site, "busy", "a", service_s=100)]
    missions += [mission(site, "first", "a", None, 1, service_s=50, due=1e5, earliest_start=0)]
    missions += [mission(site, "stat", "a", None, 2, after="first", priority="urgent")]
    missions += [mission(site, f"m{n}", "a", None, 3, service_s=50) for n in range(3)]
    outcomes = replay(site, missions, dated=False).outcomes
    assert outcomes[2].start == 150


def test_a_plan_is_ordered_afresh_once_its_first_mission_is_cancelled():
    site = corridor(robot("r1", "a"))
    lax = {"earliest_start": 100, "latest_start": 5000, "latest_end": 5000}
    missions = [
        mission(site, "first", "a", "f", earliest_start=100, due=600, priority="urgent"),
        mission(site, "far", "f", "e", preferred_start=650, due=750, **lax),
        mission(site, "near", "a", "b", preferred_start=100, due=200, c1=0.2, d1=0.2, **lax),
    ]
    _, far, near = replay(site, missions, dated=False).outcomes
    assert far.start < near.start
    cancel = FleetEvent(at=50, event="cancel", mission="first")
    _, far, near = replay(site, missions, events=[cancel], dated=False).outcomes
    assert near.start < far.start
