import sys
import threading

import pytest

from common.model.layout import Layout, Place
from robot_agent.core.events import Charge, Halt, Recover, StepEnded
from robot_agent.drivers.interface import Driver, Failed, Stopped
from tests.support.driver_rig import DriverRig, carry_out, eventually, go_to, mission_between

LAYOUT = Layout((Place("a", 0, 0), Place("b", 10, 0)))
MISSION = mission_between("a", "b")


def rig_of(**methods):
    nothing = {"go_to": lambda *_: None, "carry_out": lambda *_: None}
    return DriverRig(type("Scripted", (Driver,), nothing | methods), LAYOUT)


def raising(error):
    def method(*_):
        raise error

    return method


@pytest.mark.parametrize(
    ("method", "result", "reason"),
    [
        (lambda *_: None, "done", ""),
        (raising(Stopped()), "stopped", ""),
        (raising(Failed("jammed")), "failed", "jammed"),
        (raising(Failed("empty shelf", nothing_on_board=True)), "failed", "empty shelf"),
        (raising(KeyError("x")), "failed", "its driver raised KeyError: 'x'"),
        (lambda *_: sys.exit(3), "failed", "its driver raised SystemExit: 3"),
    ],
)
def test_each_step_ends_once_and_the_next_still_runs(method, result, reason):
    rig = rig_of(carry_out=method)
    assert rig.run(carry_out(MISSION, "t")) == StepEnded(
        result, None, reason, reason == "empty shelf"
    )
    assert rig.run(go_to("b")) == StepEnded("done")


def test_a_resumed_mission_is_never_begun_again():
    begun = []
    rig = rig_of(carry_out=lambda *given: begun.append(given))
    assert rig.run(carry_out(MISSION, "t", resume=True)).result == "failed"
    assert not begun


def test_the_robot_is_unfit_until_open_succeeds_and_a_stopped_step_never_begins():
    reachable, begun = threading.Event(), []

    def open_(_):
        if not reachable.is_set():
            raise Failed("no answer")

    rig = rig_of(open=open_, carry_out=lambda *given: begun.append(given))
    assert rig.wait_for_fault("no answer") == "its driver cannot start: no answer"
    rig.obey(carry_out(MISSION, "t"))
    rig.obey(Halt())
    reachable.set()
    assert rig.ending().result == "stopped"
    assert (rig.fault, begun) == (None, [])


def test_a_slow_stop_breaks_a_blocking_call_and_cannot_hit_the_next_step():
    moving, halted, stop_may_return, order = (*(threading.Event() for _ in range(3)), [])

    def drive(*_):
        moving.set()
        halted.wait()
        raise Stopped

    def stop(_):
        halted.set()
        stop_may_return.wait()
        order.append("stop returned")

    rig = rig_of(go_to=drive, stop=stop, charge=lambda *_: order.append("next step"))
    rig.obey(go_to("b"))
    eventually(moving.is_set)
    rig.obey(Halt())
    assert rig.ending().result == "stopped"
    rig.obey(Charge())
    stop_may_return.set()
    rig.ending()
    assert order == ["stop returned", "next step"]


@pytest.mark.parametrize(
    "report",
    [
        {"charge_wh": float("nan")},
        {"remaining_s": float("inf")},
        {"place": 7},
        {"capabilities": "clean"},
        {"capabilities": [""]},
    ],
)
def test_a_report_that_the_wire_would_drop_is_refused(report):
    rig = rig_of()
    with pytest.raises(ValueError, match=next(iter(report))):
        rig.context.report(**report)
    assert not rig.events


def test_a_whole_mission_driver_may_have_methods_of_its_own_with_the_newer_names():
    called = []
    own = dict.fromkeys(("drive", "act", "recover"), lambda *_: called.append("own"))
    rig = rig_of(**own, go_to=lambda *_: called.append("go_to"))
    rig.obey(Recover())
    assert rig.run(go_to("b")) == StepEnded("done")
    assert called == ["go_to"]
