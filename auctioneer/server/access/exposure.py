"""Off loopback, nobody is let in without a key or a token."""

import ipaddress

from common.errors import InputError


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host in ("localhost", "lo")


def unguarded(bind: str, http_host: str, *, keys: bool, tokens: bool) -> list[str]:
    """What would be open to the network, each with its remedy."""
    transport, _, place = bind.partition("://")
    if transport not in ("tcp", "ipc"):
        raise InputError(f"--bind: {bind!r} is not an address such as tcp://127.0.0.1:5570")
    gaps = []
    if not (keys or transport == "ipc" or is_loopback(place.rpartition(":")[0])):
        gaps.append(f"any robot could join at {bind}: enrol keys with `auctioneer keys`")
    if not (tokens or is_loopback(http_host)):
        gaps.append(
            f"anyone could use the API at {http_host}: make tokens with `auctioneer tokens`"
        )
    return gaps
