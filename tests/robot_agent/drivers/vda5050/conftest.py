import pytest

from common.model.layout import Layout, Link, Place
from tests.support.driver_rig import DriverRig
from tests.support.vda5050 import Yard, needs_mosquitto


@pytest.fixture
def layout():
    """The way from the ward to the lab is long enough to interfere with."""
    return Layout(
        places=(
            Place("dock", 0, 0, "0", charger=True),
            Place("hall", 4, 0, "0"),
            Place("ward", 4, 4, "0"),
            Place("lab", 4, 84, "1"),
        ),
        links=(Link("dock", "hall", speed_limit=1.5), Link("hall", "ward"), Link("ward", "lab")),
    )


@pytest.fixture
def yard(tmp_path):
    needs_mosquitto()
    with Yard(tmp_path) as yard:
        yield yard


@pytest.fixture
def connect(yard, layout, tmp_path):
    """The driver, on a real broker."""
    from robot_agent.drivers.vda5050 import Vda5050Driver

    def start(*, fit=True, robot=None, **settings):
        settings, robot = yard.settings(**settings), {"battery_wh": 1000} | (robot or {})
        rig = DriverRig(Vda5050Driver, layout, settings, directory=tmp_path, **robot)
        yard.callback(rig.thread.close)
        if fit:
            rig.wait_until_fit()
        return rig

    return start


@pytest.fixture
def meet(layout, request):
    """The driver and a model vehicle, on a virtual clock."""
    pytest.importorskip("paho.mqtt.client", reason="the vda5050 extra is not installed")
    from tests.faults.vehicle_bench import Bench

    def start(settings=None, layout=layout, **habits):
        bench = Bench(layout, settings, **habits)
        request.addfinalizer(bench.close)
        return bench, bench.vehicle

    return start
