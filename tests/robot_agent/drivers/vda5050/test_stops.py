"""Acting at a stop: once, with a result that is never missed or made up."""

import pytest

from common.model.stops import return_stop, stops_of
from robot_agent.core.events import Act, Await, Halt
from tests.support.driver_rig import DONE, act, carry_out, drive, mission_between

DELIVERY = mission_between("dock", "ward")


def is_working(vehicle):
    return any(action["actionStatus"] == "RUNNING" for action in vehicle.actions.values())


def test_a_result_counts_though_the_next_state_drops_it(meet):
    bench, vehicle = meet(lists_results_once=True)
    assert bench.run(act(DELIVERY, 0)) == DONE
    assert not vehicle.actions


def test_a_result_that_was_never_heard_is_not_made_up(meet):
    bench, vehicle = meet(lists_results_once=True)
    bench.obey(act(DELIVERY, 0))
    bench.until(lambda: is_working(vehicle))
    bench.radio.cut()
    bench.run_for(5)
    bench.radio.mend()
    ended = bench.ending()
    assert ("with no result" in ended.reason, ended.nothing_on_board) == (True, False)


def test_a_stop_that_is_served_out_of_reach_is_done_even_if_cancelled_meanwhile(meet):
    bench, vehicle = meet()
    bench.obey(act(DELIVERY, 0))
    bench.until(lambda: is_working(vehicle))
    bench.radio.cut()
    bench.obey(Halt())
    bench.run_for(60)
    bench.radio.mend()
    assert bench.ending() == DONE


def test_a_stop_that_is_given_up_out_of_reach_is_cancelled_on_board(meet):
    bench, vehicle = meet({"timeouts": {"offline_s": 5}}, action_s=500)
    bench.obey(act(DELIVERY, 0))
    bench.until(lambda: is_working(vehicle))
    bench.radio.cut()
    bench.obey(Halt())
    assert not bench.ending().nothing_on_board
    bench.radio.mend()
    bench.until(lambda: not vehicle.is_busy)
    assert vehicle.done == []


def test_a_vehicle_that_picks_unheard_and_reboots_is_not_told_to_pick_again(meet):
    bench, vehicle = meet()
    bench.run(drive("dock", "hall"))
    say, vehicle.say = vehicle.say, lambda: None
    bench.obey(act(mission_between("hall", "ward"), 0))
    bench.until(lambda: vehicle.done)
    vehicle.say = say
    vehicle.reboot()
    ended = bench.ending()
    assert (ended.result, ended.nothing_on_board, len(vehicle.done)) == ("failed", False, 1)


@pytest.mark.parametrize("away_s", [0, 10])
def test_a_restarted_agent_follows_the_stop_to_its_end(meet, away_s):
    bench, vehicle = meet(action_s=5)
    bench.obey(act(DELIVERY, 0, "a.1"))
    bench.until(lambda: is_working(vehicle))
    bench.restart_agent(after_s=away_s)
    assert bench.run(act(DELIVERY, 0, "a.1", resume=True)) == DONE
    assert vehicle.done == [("pick", "m1", "dock")]


def test_a_stop_that_the_vehicle_never_had_is_not_begun_after_a_restart(meet):
    bench, vehicle = meet()
    ended = bench.run(act(DELIVERY, 0, resume=True))
    assert (ended.result, vehicle.orders) == ("failed", [])


def test_an_order_that_is_still_on_its_way_after_a_restart_is_not_taken_for_unsent(meet):
    bench, vehicle = meet(report_s=0.25)
    bench.run(drive("dock", "hall"))
    hear, held = vehicle.hear, []
    vehicle.hear = lambda *message: held.append(message)
    mission = mission_between("hall", "ward")
    bench.obey(act(mission, 0))
    bench.until(lambda: held)
    bench.restart_agent()
    bench.obey(act(mission, 0, resume=True))
    bench.run_for(5)
    for message in held:
        hear(*message)
    assert (bench.ending(), len(vehicle.done)) == (DONE, 1)


@pytest.mark.parametrize("number", [0, 1, 2])
def test_a_mission_that_the_released_agent_began_is_finished(meet, number):
    """That agent's order for each place also drove there."""
    bench, vehicle = meet(x=(0, 0, 4)[number], speed=0.5)
    places = [[("dock", 0, 0)], [("dock", 0, 0), ("hall", 4, 0)], [("hall", 4, 0), ("ward", 4, 4)]]
    nodes = [
        {"nodeId": name, "sequenceId": 2 * n, "released": True, "actions": []}
        | {"nodePosition": {"x": x, "y": y, "mapId": "m"}}
        for n, (name, x, y) in enumerate(places[number])
    ]
    for kind in (["pick"], [], ["drop"])[number]:
        nodes[-1]["actions"] = [{"actionType": kind, "actionId": f"a.1-{number}-0"}]
    vehicle._take({"orderId": f"a.1-{number}", "orderUpdateId": 0, "nodes": nodes, "edges": []})
    bench.restart_agent()
    mission = mission_between("dock", "ward", stops=("hall",))
    assert bench.run(carry_out(mission, "a.1", resume=True)) == DONE
    served = [(kind, place) for kind, _, place in vehicle.done]
    assert served == [("pick", "dock"), ("drop", "ward")][bool(number) :]


def test_work_in_place_and_a_return_have_their_actions(meet):
    mop = {"origin": [{"type": "mop"}], "destination": [{"type": "dry"}], "dwell": True}
    bench, vehicle = meet({"families": {"clean": mop}})
    assert bench.run(act(mission_between("dock", "dock", family="clean", service_s=50), 0)) == DONE
    assert bench.timeline.now > 50
    assert bench.run(Act(return_stop(DELIVERY), "u-2")) == DONE
    assert vehicle.done == [("mop", None, "dock"), ("dry", None, "dock"), ("drop", "m1", "dock")]


@pytest.mark.parametrize("load_id", [None, "x"])
def test_loads_are_matched_by_our_ids_or_else_by_their_number(meet, load_id):
    bench, vehicle = meet(load_id=load_id, failing=[])
    for name in ("m1", "m2"):
        assert bench.run(act(mission_between("dock", "ward", id=name), 0, name)) == DONE
    assert bench.observed("loads")[-1] == ("m1", "m2")
    vehicle.failing.append("pick")
    assert bench.run(act(mission_between("dock", "ward", id="m3"), 0, "m3")).nothing_on_board
    vehicle.loads.remove("m1")
    bench.run_for(1)
    assert bench.observed("loads")[-1] == (("m1",) if load_id else ("m2",))
    vehicle.loads += ["m1", "box"]
    bench.run_for(1)
    assert len(bench.observed("loads")[-1]) == 3


def test_a_person_confirms_by_the_button_or_elsewhere(meet):
    bench, vehicle = meet({"button": {"type": "waitForTrigger"}}, action_s=20)
    wait = Await(stops_of(DELIVERY)[0])
    assert bench.run(wait) == DONE
    bench.obey(wait)
    bench.until(lambda: is_working(vehicle))
    bench.obey(Halt())
    assert (bench.ending().result, vehicle.is_busy) == ("stopped", False)
    vehicle.failing = ["waitForTrigger"]
    bench.obey(wait)
    bench.until(lambda: any("button is out of use" in each for each in bench.warnings))
    assert not bench.has_ended
