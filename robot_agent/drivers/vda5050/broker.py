"""An MQTT client for the broker that the settings name."""

import secrets
import ssl
from pathlib import Path
from urllib.parse import urlsplit

from common.errors import InputError
from common.extras import needs_extra
from robot_agent.drivers.vda5050.settings import Broker

with needs_extra("vda5050", "The vda5050 driver"):
    from paho.mqtt.client import Client
    from paho.mqtt.enums import CallbackAPIVersion

PORTS = {"mqtt": 1883, "mqtts": 8883}
KEEPALIVE_S = 15
LONGEST_RECONNECT_S = 4


def new_client(broker: Broker, directory: Path) -> Client:
    """It connects, and keeps connecting, from `loop_start`. Paths are relative to `directory`."""
    scheme, host, port = _address(broker.url)
    client = Client(CallbackAPIVersion.VERSION2, client_id=f"agent-{secrets.token_hex(8)}")
    if broker.username:
        client.username_pw_set(broker.username, _password(broker, directory))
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


def _password(broker: Broker, directory: Path) -> str | None:
    if broker.password_file is None:
        return None
    path = directory / broker.password_file
    try:
        return path.read_text("utf-8-sig").rstrip("\r\n")
    except UnicodeDecodeError:
        raise InputError(f"broker.password_file: save {path} as UTF-8") from None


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
