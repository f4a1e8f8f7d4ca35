from common.model.layout import Layout, Link, Place
from common.model.legs import Leg
from common.model.robot import Power
from robot_agent.core.events import Charge, Drive, Halt, StepEnded
from robot_agent.drivers.simulated import SimulatedDriver
from tests.support.driver_rig import DriverRig

LAYOUT = Layout(
    (Place("a", 0, 0), Place("b", 3600, 0), Place("island", 0, 9)), links=(Link("a", "b"),)
)


def test_an_hours_leg_runs_at_the_auctioneers_speed_and_drains_the_battery():
    rig = DriverRig(SimulatedDriver, LAYOUT, speed=1e5, battery_wh=500, power_w=Power(loaded=100))
    rig.obey(Drive(Leg(("a", "b"), loads=("m1",), links=LAYOUT.links)), charge_wh=400)
    assert rig.ending() == StepEnded("done")
    assert (rig.place, rig.observed("charge_wh")) == ("b", [300])


def test_a_step_with_no_end_of_its_own_can_be_stopped():
    rig = DriverRig(SimulatedDriver, LAYOUT, battery_wh=500, charge_w=100)
    rig.obey(Charge(), charge_wh=400)
    rig.obey(Halt())
    assert (rig.ending().result, rig.place) == ("stopped", "a")
