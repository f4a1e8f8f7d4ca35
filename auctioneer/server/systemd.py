"""Telling systemd that the daemon is ready, and still at work: see sd_notify(3)."""

import os
import socket
from contextlib import suppress


def notify(state: str) -> None:
    """It does nothing unless systemd asks for it."""
    if address := os.environ.get("NOTIFY_SOCKET"):
        abstract = address.startswith("@")
        with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as link:
            link.setblocking(False)
            link.sendto(state.encode(), f"\0{address[1:]}" if abstract else address)
