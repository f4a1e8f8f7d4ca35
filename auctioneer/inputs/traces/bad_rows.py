"""The one message that reports all of a file's bad rows."""

from collections import defaultdict
from pathlib import Path

from common.errors import InputError
from common.files.problems import MAX_SHOWN, counted, listing


class BadRows(InputError):
    # Of all the file's rows.
    share = 1.0


def bad_rows_error(
    path: Path, faults: list[tuple[int, str]], size: int, notes: list[str]
) -> BadRows:
    lines = [f"line {line}, {fault}" for line, fault in faults]
    if len(lines) > MAX_SHOWN:
        lines = _grouped(faults)
    remedies = ["Correct them"]
    if any("unknown " in fault for _, fault in faults):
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


def _grouped(faults: list[tuple[int, str]]) -> list[str]:
    """So that one fault in thousands of rows does not push the others out of sight."""
    lines_of = defaultdict(list)
    for line, fault in faults:
        lines_of[fault].append(line)
    return [
        f"line {first}{f' and {len(others):,} more' if others else ''}, {fault}"
        for fault, (first, *others) in lines_of.items()
    ]
