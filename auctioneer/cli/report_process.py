"""A daemon's reports, each written by a process of its own so that none holds up the auction."""

import asyncio
import os
import sys
from contextlib import suppress
from math import isfinite
from pathlib import Path

from auctioneer.server.daemon.unavailable import Unavailable

NICENESS = 19


async def report_in_process(state: str, site: Path, start: float, end: float) -> bytes:
    dates = [f"--{name}={at}" for name, at in (("from", start), ("to", end)) if isfinite(at)]
    command = ["-P", "-m", "auctioneer", "report", f"--site={site}", *dates, "--out=-"]
    try:
        process = await asyncio.create_subprocess_exec(
            sys.executable,
            *command,
            # The address may hold a password, which a list of processes must not show.
            env=os.environ | {"AUCTIONEER_STATE": state},
            stdin=asyncio.subprocess.DEVNULL,
            stdout=asyncio.subprocess.PIPE,
            stderr=asyncio.subprocess.PIPE,
        )
    except OSError as error:
        raise Unavailable(f"the report cannot be started: {error.strerror}") from error
    try:
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, process.pid, NICENESS)
        page, complaint = await process.communicate()
    finally:
        with suppress(ProcessLookupError):
            process.kill()
    if process.returncode:
        why = complaint.decode(errors="replace").rpartition("Error: ")[2].strip()
        raise Unavailable(f"the report cannot be written: {why or 'its process was ended'}")
    return page
