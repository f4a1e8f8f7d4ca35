"""Rows of a distance file that stand as given, but that someone should look at."""

import numpy as np
from numpy.typing import NDArray

from common.files.distance_entries import Entries
from common.files.names import quoted
from common.files.problems import counted
from common.model.routing import Floats

FEW_TRIPS = 3
# Between a trip and the way back.
LOPSIDED = 5


def doubts(
    entries: Entries, ends: tuple[NDArray[np.intp], ...], values: Floats, metres: Floats
) -> list[str]:
    """`ends` are each entry's row and column in `metres`, which is not yet filled."""
    apart = (ends[0] != ends[1]) & np.isfinite(values)
    back = metres[ends[1], ends[0]]
    trips = [int(text) if text.isdecimal() else FEW_TRIPS for text in entries.trips]
    kinds = {
        "0 between different places": values == 0,
        f"under a {LOPSIDED}th of the way back": (values > 0)
        & np.isfinite(back)
        & (values * LOPSIDED < back),
        f"measured on fewer than {FEW_TRIPS} trips": np.array(trips or FEW_TRIPS) < FEW_TRIPS,
    }
    notes = []
    for doubt, marked in kinds.items():
        if len(found := np.flatnonzero(marked & apart)):
            first = found[0]
            notes.append(
                f"doubtful, but used: {counted(len(found), 'value')} {doubt}, from line "
                f"{entries.lines[first]} ({quoted(entries.starts[first])} to "
                f"{quoted(entries.ends[first])}); correct or empty any that is wrong"
            )
    return notes
