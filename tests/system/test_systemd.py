"""What a real daemon tells its service manager."""

import os
import socket

from tests.support.fleet import until


def test_systemd_hears_that_it_is_ready_alive_and_stopping(fleet):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(fleet.folder / "notify"))
        systemd.settimeout(60)
        daemon = fleet.daemon(env=os.environ | {"NOTIFY_SOCKET": systemd.getsockname()})
        assert [systemd.recv(99) for _ in "12"] == [b"READY=1", b"WATCHDOG=1\nSTATUS=leading"]
        daemon.terminate()
        until(lambda: systemd.recv(99) == b"STOPPING=1")
