"""The vehicle as heard over MQTT, and the way to send to it."""

import secrets
import sys
import threading
import time
from collections import Counter
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any

import msgspec

from robot_agent.drivers.vda5050.settings import Settings
from robot_agent.drivers.vda5050.state import INSTANT_PREFIX, Connection, Factsheet, State

if TYPE_CHECKING:
    from paho.mqtt.client import Client, MQTTMessage
    from paho.mqtt.reasoncodes import ReasonCode

MAX_MESSAGE_BYTES = 8_000_000
Json = dict[str, Any]


def instant_action(action_type: str, blocking: str = "HARD") -> Json:
    action_id = INSTANT_PREFIX + secrets.token_hex(8)
    return {"actionType": action_type, "actionId": action_id, "blockingType": blocking}


class VehicleLink:
    def __init__(self, client: "Client", settings: Settings, serial_number: str) -> None:
        self.factsheet: Factsheet | None = None
        self.heard_at = time.monotonic()
        self._client = client
        self._settings = settings
        self._identity = {"manufacturer": settings.manufacturer, "serialNumber": serial_number}
        self._topic = f"{settings.interface}/v2/{settings.manufacturer}/{serial_number}"
        self._heard_version = ""
        self._header_ids: Counter[str] = Counter()
        self._sending = threading.Lock()
        self._news = threading.Condition()
        # The latest state, or why there is none that can be trusted.
        self._latest: State | str = f"not yet connected to the broker {settings.broker.url}"
        client.on_connect, client.on_connect_fail = self._on_connect, self._on_connect_fail
        client.on_disconnect, client.on_message = self._on_disconnect, self._on_message

    def start(self) -> None:
        self._client.loop_start()

    def close(self) -> None:
        self._client.disconnect()
        self._client.loop_stop()

    @property
    def latest(self) -> State | str:
        latest, silence_s = self._latest, self._settings.timeouts.silence_s
        if isinstance(latest, State) and time.monotonic() - self.heard_at > silence_s:
            return f"the vehicle has been silent for over {silence_s:g} s"
        return latest

    def wait(self, seen: State | str | None, timeout_s: float) -> State | str:
        """Returns at once if there is anything newer than `seen`."""
        with self._news:
            self._news.wait_for(
                lambda: (
                    (latest := self.latest) is not seen
                    and (isinstance(latest, State) or latest != seen)
                ),
                timeout_s,
            )
        return self.latest

    @property
    def version(self) -> str:
        return self._settings.version or self._heard_version

    @property
    def deviation_keys(self) -> tuple[str, ...]:
        old = ("allowedDeviationXy",) if self.version.startswith("2.0") else ()
        return self._settings.deviation_keys or ("allowedDeviationXY", *old)

    def send_order(self, order: Json) -> None:
        self._publish("order", order)

    def send_instant(self, action: Json) -> None:
        old = ("instantActions",) if self.version.startswith("2.0") else ()
        keys = self._settings.instant_action_keys or ("actions", *old)
        self._publish("instantActions", {key: [action] for key in keys})

    def _publish(self, topic: str, body: Json) -> None:
        """At QoS 0, as the standard says: nothing is kept to reach the vehicle when stale."""
        if not self.version:
            # A vehicle takes a guess for an error, and will soon speak by itself.
            return
        stamp = datetime.now(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")
        with self._sending:
            header = {"headerId": self._header_ids[topic], "timestamp": stamp}
            self._header_ids[topic] += 1
            message = header | {"version": self.version} | self._identity | body
            self._client.publish(f"{self._topic}/{topic}", msgspec.json.encode(message))

    def _note(self, latest: State | str) -> None:
        with self._news:
            if isinstance(latest, State):
                self.heard_at = time.monotonic()
            self._latest = latest
            self._news.notify_all()

    def _on_connect(
        self, client: "Client", _data: Any, _flags: Any, result: "ReasonCode", _properties: Any
    ) -> None:
        if result.is_failure:
            self._note(f"the broker refuses the agent ({result}); check its credentials")
            return
        self._note(f"no state from the vehicle on {self._topic}/state")
        levels = {"connection": 1, "state": 0, "factsheet": 0}
        client.subscribe([(f"{self._topic}/{name}", qos) for name, qos in levels.items()])
        self.send_instant(instant_action("stateRequest", "NONE"))

    def _on_connect_fail(self, *_: Any) -> None:
        # paho passes no cause, but calls this while it handles the exception.
        self._note(f"cannot reach the broker {self._settings.broker.url}: {sys.exception()}")

    def _on_disconnect(self, *_: Any) -> None:
        # A refusal is followed by a disconnection, and says more.
        if isinstance(self._latest, State) or "refuses" not in self._latest:
            self._note(f"lost the broker {self._settings.broker.url}")

    def _on_message(self, _client: "Client", _data: Any, message: "MQTTMessage") -> None:
        topic = message.topic.rpartition("/")[2]
        # An empty message only clears a retained one, and a retained state may be of any age.
        if not message.payload or (topic == "state" and message.retain):
            return
        try:
            if len(message.payload) > MAX_MESSAGE_BYTES:
                raise ValueError(f"it is over {MAX_MESSAGE_BYTES} bytes")
            self._read(topic, message.payload)
        except (ValueError, msgspec.DecodeError, RecursionError) as error:
            self._note(f"the vehicle's {topic} message cannot be read: {error}")

    def _read(self, topic: str, payload: bytes | bytearray) -> None:
        if topic == "factsheet":
            self.factsheet = msgspec.json.decode(payload, type=Factsheet)
        elif topic == "state":
            state = msgspec.json.decode(payload, type=State)
            self._take_version(state.version)
            self._note(state)
        else:
            connection = msgspec.json.decode(payload, type=Connection)
            self._take_version(connection.version)
            if connection.connection_state == "ONLINE":
                self.send_instant(instant_action("stateRequest", "NONE"))
            else:
                self._note(f"the vehicle is offline ({connection.connection_state})")

    def _take_version(self, version: str) -> None:
        if not version.startswith("2."):
            raise ValueError(f"it is of version {version!r}, and the driver speaks 2.0 and 2.1")
        self._heard_version = version
