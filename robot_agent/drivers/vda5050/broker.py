"""The MQTT broker that the settings name."""

import secrets
import ssl
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from common.errors import InputError
from common.extras import needs_extra
from robot_agent.drivers.passwords import read_password
from robot_agent.drivers.vda5050.settings import Broker

with needs_extra("vda5050", "The vda5050 driver"):
    from paho.mqtt.client import Client
    from paho.mqtt.enums import CallbackAPIVersion

PORTS = {"mqtt": 1883, "mqtts": 8883}
KEEPALIVE_S = 15
LONGEST_RECONNECT_S = 4


class BrokerLine:
    """Connects, and keeps connecting, from `start`. Paths are relative to `directory`."""

    def __init__(self, broker: Broker, directory: Path) -> None:
        self._url = broker.url
        self._client = _new_client(broker, directory)
        self._is_refused = False

    def start(
        self,
        topics: dict[str, int],
        on_message: Callable[[str, bytes, bool], None],
        on_trouble: Callable[[str | None], None],
    ) -> None:
        """`on_message` also learns whether it was retained; `on_trouble(None)` is a connection."""

        def connected(client: Client, _data: Any, _flags: Any, result: Any, _more: Any) -> None:
            self._is_refused = result.is_failure
            if result.is_failure:
                on_trouble(f"the broker refuses the agent ({result}); check its credentials")
            else:
                client.subscribe(list(topics.items()))
                on_trouble(None)

        def unreachable(*_: Any) -> None:
            # paho passes no cause, but calls this while it handles the exception.
            on_trouble(f"cannot reach the broker {self._url}: {sys.exception()}")

        def disconnected(*_: Any) -> None:
            # A refusal is followed by a disconnection, and says more.
            if not self._is_refused:
                on_trouble(f"lost the broker {self._url}")

        client = self._client
        client.on_connect, client.on_connect_fail = connected, unreachable
        client.on_disconnect = disconnected
        client.on_message = lambda _client, _data, m: on_message(
            m.topic, bytes(m.payload), m.retain
        )
        client.loop_start()

    def publish(self, topic: str, payload: bytes) -> None:
        """At QoS 0, as the standard says: nothing is kept to reach the vehicle when stale."""
        self._client.publish(topic, payload)

    def close(self) -> None:
        self._client.disconnect()
        self._client.loop_stop()


def _new_client(broker: Broker, directory: Path) -> Client:
    scheme, host, port = _address(broker.url)
    client = Client(CallbackAPIVersion.VERSION2, client_id=f"agent-{secrets.token_hex(8)}")
    if broker.username:
        file = broker.password_file
        password = read_password(directory / file, "broker.password_file") if file else None
        client.username_pw_set(broker.username, password)
    elif broker.password_file:
        raise InputError("broker.password_file: needs broker.username")
    if scheme == "mqtts":
        client.tls_set_context(_tls(broker, directory))
    elif broker.ca_file or broker.cert_file or broker.key_file:
        raise InputError("broker.url: certificates are given, so it must begin with mqtts://")
    client.reconnect_delay_set(1, LONGEST_RECONNECT_S)
    client.connect_async(host, port, KEEPALIVE_S)
    return client


def _address(url: str) -> tuple[str, str, int]:
    if "@" in url:
        raise InputError("broker.url: give credentials as broker.username and password_file")
    try:
        parts = urlsplit(url)
        if parts.scheme in PORTS and parts.hostname:
            return parts.scheme, parts.hostname, parts.port or PORTS[parts.scheme]
    except ValueError:
        pass
    raise InputError(f"broker.url = {url!r}: write it as mqtt://HOST:PORT or mqtts://HOST:PORT")


def _tls(broker: Broker, directory: Path) -> ssl.SSLContext:
    if broker.key_file and not broker.cert_file:
        raise InputError("broker.key_file: needs broker.cert_file")
    setting = f"ca_file = {broker.ca_file!r}"
    try:
        tls = ssl.create_default_context(cafile=broker.ca_file and directory / broker.ca_file)
        if broker.cert_file:
            setting = f"cert_file = {broker.cert_file!r} and its key"
            key = broker.key_file and directory / broker.key_file
            # With no password given, OpenSSL would ask for one on the terminal.
            tls.load_cert_chain(directory / broker.cert_file, key, password="")
    except OSError as error:
        raise InputError(f"broker.{setting}: {error}; give unencrypted PEM files") from error
    return tls
