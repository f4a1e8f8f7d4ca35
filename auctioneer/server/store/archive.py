"""What is about to be pruned, as JSON lines: one mission with its events to a line."""

import gzip
import hashlib
from pathlib import Path

import msgspec

from auctioneer.server.store.expiry import Ended
from common.disk import write_whole

ARCHIVE_VERSION = 1


def write_archive(folder: Path, ended: list[Ended]) -> None:
    """On disk when it returns. The name follows the content, so no file replaces another."""
    lines = b"".join(msgspec.json.encode(_entry(each)) + b"\n" for each in ended)
    name = f"missions-{ended[0].last_note:012}-{hashlib.sha256(lines).hexdigest()[:8]}.jsonl.gz"
    write_whole(folder / name, gzip.compress(lines))


def _entry(ended: Ended) -> dict[str, object]:
    return {
        "version": ARCHIVE_VERSION,
        "id": ended.id,
        "record": ended.body and _parsed(ended.body),
        "events": {number: _parsed(body) for number, body in ended.notes.items()},
    }


def _parsed(body: str) -> object:
    """A damaged row is kept as text."""
    try:
        return msgspec.json.decode(body)
    except msgspec.DecodeError:
        return body
