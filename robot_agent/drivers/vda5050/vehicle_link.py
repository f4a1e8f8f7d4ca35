"""The vehicle as heard over MQTT, and the way to send to it."""

import secrets
import threading
from collections import Counter
from datetime import UTC, datetime
from math import inf
from typing import TYPE_CHECKING

import msgspec

from robot_agent.drivers.clock import Clock
from robot_agent.drivers.fields import Fields, Unusable, parse
from robot_agent.drivers.vda5050.actions import written
from robot_agent.drivers.vda5050.dialects import READ_IN_3, Dialect, Json, dialect_of, version_meant
from robot_agent.drivers.vda5050.factsheet import Factsheet, read_factsheet
from robot_agent.drivers.vda5050.history import History
from robot_agent.drivers.vda5050.settings import Settings
from robot_agent.drivers.vda5050.state import INSTANT_PREFIX, UNDER_OUR_CONTROL, State
from robot_agent.drivers.vda5050.state_message import read_state

if TYPE_CHECKING:
    from robot_agent.drivers.vda5050.broker import BrokerLine

QOS = {"connection": 1, "state": 0, "factsheet": 0}
LONGEST_ORDER_INTERVAL_S = 10.0


def instant_action(action_type: str, blocking: str = "HARD", **parameters: str) -> Json:
    return written(action_type, INSTANT_PREFIX + secrets.token_hex(8), blocking, parameters)


class VehicleLink:
    def __init__(self, line: "BrokerLine", clock: Clock, settings: Settings, serial: str) -> None:
        self.clock = clock
        self.history = History()
        self.factsheet: Factsheet | None = None
        self.has_broker = False
        # Counts each time that the agent, or the vehicle, came online.
        self.arrivals = 0
        # Why a message could not be used, and when that last happened.
        self.complaints: dict[str, float] = {}
        self.topics = _topics(settings, serial)
        self.topic = self.topics[0]
        self.version: str = settings.version or ""
        self.header_version: str | None = None
        self._line = line
        self._settings = settings
        self._identity = {"manufacturer": settings.manufacturer, "serialNumber": serial}
        self._header_ids: Counter[str] = Counter()
        self._sending = threading.Lock()
        self._ordered_at = -inf
        # Why the newest state cannot be trusted.
        self._doubt: str | None = f"not yet connected to the broker {settings.broker.url}"

    def start(self) -> None:
        topics = {f"{each}/{name}": qos for each in self.topics for name, qos in QOS.items()}
        self._line.start(topics, self._on_message, self._on_trouble)

    def close(self) -> None:
        self._line.close()

    @property
    def silent_s(self) -> float:
        return self.clock.now() - self.history.heard_at

    @property
    def latest(self) -> State | str:
        """The latest state, or why there is none that can be trusted."""
        doubt, state, timeouts = self._doubt, self.history.state, self._settings.timeouts
        if self.has_broker and (doubt or self.silent_s > timeouts.silence_s):
            for complaint, at in self.complaints.copy().items():
                if at > self.history.heard_at and "state message" in complaint:
                    return complaint
        if doubt or state is None:
            return doubt or ""
        if self.silent_s > timeouts.silence_s:
            return f"the vehicle has been silent for over {timeouts.silence_s:g} s"
        return state

    @property
    def dialect(self) -> Dialect:
        return dialect_of(self.version)

    def allows(self, kind: str) -> bool:
        """Whether the standard lets an order, or this instant action, be sent in its mode."""
        mode = self.history.state.mode if self.history.state else UNDER_OUR_CONTROL[0]
        return mode in UNDER_OUR_CONTROL or (mode, kind) == ("INTERVENED", "cancelOrder")

    def send_order(self, order: Json) -> bool:
        interval_s = self.factsheet.order_interval_s if self.factsheet else 0.0
        is_early = self.clock.now() - self._ordered_at < min(interval_s, LONGEST_ORDER_INTERVAL_S)
        if is_early or not self.allows("order"):
            return False
        self._ordered_at = self.clock.now()
        return self._publish("order", order)

    def send_instant(self, action: Json) -> bool:
        keys = self._settings.instant_action_keys or self.dialect.instant_action_keys
        if self.dialect.instants_apart:
            action = action | {"blockingType": "NONE"}
        body = {key: [action] for key in keys}
        return self.allows(action["actionType"]) and self._publish("instantActions", body)

    def _publish(self, name: str, body: Json) -> bool:
        # A vehicle takes a guess at its version for an error, and will soon speak by itself.
        if not (self.version and self.has_broker):
            return False
        stamp = datetime.now(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")
        with self._sending:
            header = {"headerId": self._header_ids[name], "timestamp": stamp}
            self._header_ids[name] += 1
            message = header | {"version": self.version} | self._identity | body
            self._line.publish(f"{self.topic}/{name}", msgspec.json.encode(message))
        return True

    def _on_trouble(self, trouble: str | None) -> None:
        self._doubt = trouble or f"no state from the vehicle on {self.topic}/state"
        self.has_broker = trouble is None
        self.arrivals += self.has_broker
        self.clock.ring()

    def _on_message(self, topic: str, payload: bytes, retained: bool) -> None:
        topic, _, name = topic.rpartition("/")
        # An empty message only clears a retained one, and a retained state may be of any age.
        if not payload or (name == "state" and retained):
            return
        try:
            self._read(topic, name, Fields(parse(payload), READ_IN_3))
        except Unusable as flaw:
            complaint = f"the vehicle's {name} message cannot be read: {flaw}"
            self.complaints[complaint] = self.clock.now()
        self.clock.ring()

    def _read(self, topic: str, name: str, message: Fields) -> None:
        if name == "factsheet":
            self.factsheet = read_factsheet(message)
        elif name == "state":
            self._follow(topic, message)
            state, now = read_state(message), self.clock.now()
            self.complaints |= {f"a field of its state is ignored: {f}": now for f in state.flaws}
            if self.history.take(state, now):
                self._doubt = None
        elif (connection := message.text("connectionState", None).upper()) == "ONLINE":
            # What a vehicle left behind under its former version stays retained.
            if self._doubt:
                self._follow(topic, message)
                self._doubt = f"no state from the vehicle on {self.topic}/state"
            self.arrivals += 1
        elif topic == self.topic or self.header_version is None:
            self._follow(topic, message)
            self._doubt = f"the vehicle is offline ({connection[:40]})"

    def _follow(self, topic: str, message: Fields) -> None:
        self.topic, self.header_version = topic, message.words("version")
        by_topic = "3.0.0" if "/v3/" in topic else "2.0.0"
        self.version = self._settings.version or version_meant(self.header_version) or by_topic


def _topics(settings: Settings, serial: str) -> list[str]:
    """Where the vehicle may be, the likeliest first."""
    if settings.topic:
        return [settings.topic.rstrip("/")]
    majors = [settings.version[0]] if settings.version else ["2", "3"]
    usual = {"2": "uagv", "3": "vda5050"}
    interfaces = [settings.interface] if settings.interface else [usual[each] for each in majors]
    vehicle = f"{settings.manufacturer}/{serial}"
    return [f"{interface}/v{major}/{vehicle}" for major in majors for interface in interfaces]
