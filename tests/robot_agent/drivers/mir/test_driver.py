import tomllib

import pytest

from common.errors import InputError
from common.model.layout import Layout, Link, Place
from common.model.stops import stops_of
from robot_agent.core.events import Await, Charge, Halt, Recover
from robot_agent.drivers.mir import MirDriver
from tests.support.driver_rig import DONE, DriverRig, act, drive, eventually, mission_between
from tests.support.mir import Mir

PLACES = Place("dock", 0, 0), Place("bend", 5, 0), Place("hall", 10, 0), Place("ward", 30, 0)
LAYOUT = Layout(PLACES, (Link("dock", "bend"), Link("bend", "hall"), Link("hall", "ward")))
WHOLE = drive("dock", "bend", "hall", "ward")
DELIVERY = mission_between("dock", "ward")
ERROR = {"code": 10120, "module": "Planner", "description": "no path to the goal"}


@pytest.fixture
def mir(tmp_path):
    robot = Mir(tmp_path, [place for place in PLACES if place.name != "bend"])
    yield robot
    robot.stop()


@pytest.fixture
def connect(mir, tmp_path, request):
    def start(*, fit=True, timeouts=None, **changes):
        settings = tomllib.loads(mir.settings) | changes
        settings["timeouts"] |= timeouts or {}
        rig = DriverRig(MirDriver, LAYOUT, settings, directory=tmp_path, battery_wh=1000)
        request.addfinalizer(rig.thread.close)
        if fit:
            rig.wait_until_fit()
        return rig

    return start


def begin(rig, mir, command, mission):
    mir.slow.add(mission)
    rig.obey(command)
    eventually(lambda: mir.live)


def test_it_delivers_by_way_of_each_place_that_it_has_a_position_for(mir, connect):
    rig = connect()
    assert rig.run(act(DELIVERY, 0)) == rig.run(WHOLE) == rig.run(act(DELIVERY, 1)) == DONE
    assert mir.history == [
        ("Load", "m1", "Done"),
        ("Go", "p-hall", "Done"),
        ("Go", "p-ward", "Done"),
        ("Unload", "Done"),
    ]
    assert (rig.place, rig.observed("charge_wh")[-1], rig.observed("remaining_s")) == (
        "ward",
        600,
        [30, 20],
    )
    assert "no position for bend" in rig.run(drive("ward", "hall", "bend")).reason


def test_a_stopped_leg_leaves_it_at_the_nearest_place(mir, connect):
    rig = connect()
    begin(rig, mir, WHOLE, "Go")
    mir.spot = (8, 0)
    rig.obey(Halt())
    assert (rig.ending().result, rig.place, mir.live) == ("stopped", "hall", None)
    mir.slow.clear()
    assert (rig.run(drive("hall")), mir.spot) == (DONE, (10, 0))


@pytest.mark.parametrize("ends_meanwhile", [False, True])
@pytest.mark.parametrize(
    ("first", "again", "mission", "history"),
    [
        (WHOLE, WHOLE, "Go", [("Go", "p-hall", "Done"), ("Go", "p-ward", "Done")]),
        (act(DELIVERY, 0), act(DELIVERY, 0, resume=True), "Load", [("Load", "m1", "Done")]),
    ],
)
def test_a_restarted_agent_queues_nothing_twice(
    mir, connect, first, again, mission, history, ends_meanwhile
):
    old = connect(timeouts={"poll_s": 1000})
    begin(old, mir, first, mission)
    eventually(lambda: old.thread._driver._monitor.is_ours_running)
    old.thread._driver._api.ask = lambda *_: old.thread._latest.ended.wait()
    if ends_meanwhile:
        mir.end()
    rig = connect(timeouts={"poll_s": 0.2})
    rig.obey(again)
    mir.slow.clear()
    assert (rig.ending(), mir.history) == (DONE, history)


def test_with_no_coordinates_a_restarted_agent_knows_its_place_from_the_queue(mir, connect):
    mir.spot = None, None
    mir.queue.append(
        {"id": 0, "state": "Done", "mission_id": "m-Go", "description": "auction: go hall"}
    )
    assert (connect().run(WHOLE), mir.history[1:]) == (DONE, [("Go", "p-ward", "Done")])


def test_a_stop_that_the_robot_never_had_is_not_begun_after_a_restart(mir, connect):
    assert (connect().run(act(DELIVERY, 0, resume=True)).result, mir.queue) == ("failed", [])


def test_a_request_whose_answer_is_lost_is_not_repeated(mir, connect):
    mir.loses_answers = True
    assert (connect().run(act(DELIVERY, 0)), len(mir.queue)) == (DONE, 1)


def test_work_out_of_reach_counts_and_a_stop_meanwhile_is_passed_on(mir, connect):
    rig = connect(timeouts={"offline_s": 0.1})
    begin(rig, mir, act(DELIVERY, 0), "Load")
    mir.is_away = True
    rig.wait_for_fault("cannot reach the robot")
    mir.end()
    mir.is_away = False
    assert (rig.ending(), rig.fault) == (DONE, None)
    begin(rig, mir, WHOLE, "Go")
    mir.is_away = True
    rig.obey(Halt())
    assert rig.ending().result == "failed"
    mir.is_away = False
    eventually(lambda: mir.history[-1] == ("Go", "p-hall", "Aborted"))


def test_an_error_is_told_in_its_own_words_and_an_operator_clears_it(mir, connect):
    rig = connect(timeouts={"stall_s": 0.1})
    begin(rig, mir, WHOLE, "Go")
    mir.errors = [ERROR]
    told = ("Planner 10120 no path to the goal", "it makes no progress from dock to hall")
    eventually(lambda: rig.warnings == told)
    mir.state = 12
    mir.end("Aborted")
    assert rig.ending().reason == f"the robot aborted the move to hall: {told[0]}"
    assert rig.fault == f"the robot has stopped with an error: {told[0]}"
    rig.obey(Recover())
    rig.wait_until_fit()


@pytest.mark.parametrize(("state", "words"), [(4, "paused"), (10, "emergency"), (11, "manual")])
def test_nothing_is_queued_while_it_is_held_up(mir, connect, state, words):
    rig = connect()
    mir.state = state
    rig.obey(WHOLE)
    rig.wait_for_fault(words)
    assert mir.writes == []
    mir.state = 3
    assert rig.ending() == DONE


def test_someone_elses_mission_is_left_alone_and_may_move_it(mir, connect):
    rig = connect()
    mir.slow.add("Go")
    theirs = {"mission_id": "m-Go", "parameters": [{"value": "p-ward"}]}
    mir.queue.append(theirs | {"id": 0, "state": "Executing"})
    rig.wait_for_fault("did not queue")
    mir.end()
    eventually(lambda: (rig.place, rig.fault) == ("ward", None))
    assert mir.writes == []


def test_it_charges_until_stopped_and_has_a_button(mir, connect):
    rig = connect(button={"mission": "Ask"})
    begin(rig, mir, Charge(), "Charge")
    rig.obey(Halt())
    assert rig.ending().result == "stopped"
    begin(rig, mir, Await(stops_of(DELIVERY)[0]), "Ask")
    mir.end()
    assert (rig.ending(), mir.history) == (DONE, [("Charge", "Aborted"), ("Ask", "Done")])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"username": "nobody"}, "refuses the username or password"),
        (
            {"charge": {"mission": "Chrage"}},
            "charge: unknown mission 'Chrage'; did you mean 'Charge'",
        ),
        ({"places": {"ward": {"position": "Ward"}}}, "places.ward.position: unknown position"),
    ],
)
def test_settings_that_do_not_fit_the_robot_are_a_fault(connect, change, words):
    connect(fit=False, **change).wait_for_fault(words)


@pytest.mark.parametrize(
    ("change", "words"),
    [({"url": "127.0.0.1"}, "write it as http"), ({"password_file": "gone"}, "cannot read")],
)
def test_bad_settings_are_refused_before_any_connection(connect, change, words):
    with pytest.raises(InputError, match=words):
        connect(**change)
