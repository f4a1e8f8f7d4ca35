"""The one message that reports all of a file's bad rows."""

from collections import defaultdict
from pathlib import Path

from common.errors import InputError
from common.files.problems import counted, listing

# Each bad row's line, and what is wrong in it.
Faults = list[tuple[int, list[str]]]

ROWS_LISTED = 20
LINES_NAMED = 10


class BadRows(InputError):
    # Of all the file's rows.
    share = 1.0


def bad_rows_error(path: Path, faults: Faults, size: int, notes: list[str]) -> BadRows:
    lines = by_row(faults) if len(faults) <= ROWS_LISTED else _by_fault(faults)
    remedies = ["Correct them"]
    if any("unknown " in fault for _, own in faults for fault in own):
        remedies.append("translate the file's own words under [values] in a --mapping file")
    if len(faults) < size:
        remedies.append("go on without them with --skip-bad-rows")
    error = BadRows(
        f"{path}: {counted(len(faults), 'bad row')} of {size:,}{listing(lines)}"
        + "".join(f"\nNote: {note}" for note in notes)
        + (f"\n{', or '.join(remedies)}." if len(remedies) > 1 else "")
    )
    error.share = len(faults) / size
    return error


def by_row(faults: Faults) -> list[str]:
    return [f"line {line}, {'; '.join(own)}" for line, own in faults]


def _by_fault(faults: Faults) -> list[str]:
    """So that one fault in many rows does not push the others out of sight."""
    lines_of = defaultdict(list)
    for line, own in faults:
        for fault in dict.fromkeys(own):
            lines_of[fault].append(line)
    return [f"{_lines(lines)}, {fault}" for fault, lines in lines_of.items()]


def _lines(lines: list[int]) -> str:
    named = ", ".join(map(str, lines[:LINES_NAMED]))
    more = f" and {len(lines) - LINES_NAMED:,} more" if len(lines) > LINES_NAMED else ""
    return f"line{'s' if len(lines) > 1 else ''} {named}{more}"
