"""Mosquitto on loopback, and virtual vehicles of vda-5050-lib and vda5050-sdk."""

import importlib.util
import json
import os
import shutil
import socket
import subprocess
import sys
import tomllib
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest

from tests.support.driver_rig import eventually
from tests.support.fleet import free_port

PEER = Path(__file__).resolve().parents[1] / "vda5050_peer"
MOSQUITTO = shutil.which("mosquitto", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
SETTINGS = """
manufacturer = "virtual"
map_id = "local"
broker.url = "URL"
[[actions.origin]]
type = "pick"
parameters = { stationType = "floor", loadType = "EPAL", duration = 1 }
[[actions.destination]]
type = "drop"
parameters = { stationType = "floor", loadType = "EPAL", duration = 1 }
"""


def needs_mosquitto():
    pytest.importorskip("paho.mqtt.client", reason="the vda5050 extra is not installed")
    if not MOSQUITTO:
        pytest.skip("mosquitto is not installed")


def needs_peer():
    needs_mosquitto()
    if not (shutil.which("node") and (PEER / "node_modules" / "vda-5050-lib").is_dir()):
        pytest.skip("vda-5050-lib is not installed: run `npm install` in tests/vda5050_peer")


def _end(process):
    process.kill()
    process.communicate()


class Broker:
    def __init__(self, directory, configuration="allow_anonymous true"):
        self.port = free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self._file = directory / "mosquitto.conf"
        # As root it would otherwise become a user who cannot read the test's files.
        user = "user root" if os.geteuid() == 0 else ""
        self._file.write_text(
            f"{user}\nset_tcp_nodelay true\nlistener {self.port} 127.0.0.1\n{configuration}\n"
        )
        self.start()

    def start(self):
        self._process = subprocess.Popen([MOSQUITTO, "-c", self._file], stderr=subprocess.DEVNULL)
        eventually(self._listens)

    def _listens(self):
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.port)):
            return True
        return False

    def stop(self):
        _end(self._process)


class VirtualVehicle:
    def __init__(self, *command):
        self.process = subprocess.Popen(
            list(map(str, command)),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        assert self.process.stdout.readline() == "ready\n"

    def change(self, **state):
        print(json.dumps(state), file=self.process.stdin, flush=True)

    def stop(self):
        if self.process.returncode is None:
            _end(self.process)


class Wiretap:
    """Keeps every message on the broker."""

    def __init__(self, broker):
        from paho.mqtt.client import CallbackAPIVersion, Client

        self._messages, subscribed = [], []
        self.client = client = Client(CallbackAPIVersion.VERSION2)
        client.on_connect = lambda *_: client.subscribe("#")
        client.on_subscribe = lambda *_: subscribed.append(True)
        client.on_message = lambda _client, _data, message: self._messages.append(message)
        client.reconnect_delay_set(0.1, 0.1)
        client.connect("127.0.0.1", broker.port)
        client.loop_start()
        eventually(lambda: subscribed)

    def on(self, topic):
        heard = list(self._messages)
        return [json.loads(each.payload) for each in heard if each.topic.endswith(f"/{topic}")]

    def instant_actions(self):
        return [each["actions"][0]["actionType"] for each in self.on("instantActions")]

    def finished(self, action_type):
        """The ids of the actions of this type that any vehicle has reported finished."""
        return {
            action["actionId"]
            for state in self.on("state")
            for action in state["actionStates"]
            if (action["actionType"], action["actionStatus"]) == (action_type, "FINISHED")
        }

    def stop(self):
        self.client.disconnect()
        self.client.loop_stop()


class Yard(ExitStack):
    """A broker, a wiretap on it, and whatever else must be stopped when the test ends."""

    def __init__(self, directory):
        super().__init__()
        self._directory = directory
        self.broker = self.keep(Broker(directory))
        self.tap = self.keep(Wiretap(self.broker))

    def keep(self, thing):
        self.callback(thing.stop)
        return thing

    def vehicle(self, serial_number, place, *, failing=(), **options):
        needs_peer()
        position = {"mapId": "local", "x": place.x, "y": place.y, "theta": 0}
        options = {"timeLapse": 20, "tickRate": 50, "vehicleSpeed": 2} | options
        options |= {"url": self.broker.url, "serialNumber": serial_number, "failing": failing}
        options["initialPosition"] = position | {"lastNodeId": ""}
        return self.keep(VirtualVehicle("node", PEER / "vehicle.js", json.dumps(options)))

    def sdk_vehicle(self, serial_number, place):
        if not all(map(importlib.util.find_spec, ("vda5050", "aiomqtt"))):
            pytest.skip("vda5050-sdk[mqtt] is not installed")
        arguments = self.broker.url, serial_number, place.x, place.y
        return self.keep(VirtualVehicle(sys.executable, PEER / "sdk_vehicle.py", *arguments))

    def settings_text(self):
        return SETTINGS.replace("URL", self.broker.url)

    def settings(self, **changes):
        return tomllib.loads(self.settings_text()) | changes

    def driver_options(self, more=""):
        """The arguments that make a `robot-agent` drive the vehicle named as its robot."""
        file = self._directory / "vda5050.toml"
        file.write_text(more + self.settings_text())
        return ["--driver", "vda5050", "--driver-config", str(file)]
