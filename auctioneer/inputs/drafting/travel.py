"""The [map] of a draft: from a table of travel times, or failing that from the log itself."""

import io
from collections import defaultdict
from collections.abc import Collection, Iterable
from contextlib import suppress
from copy import copy
from pathlib import Path
from statistics import median

from msgspec.structs import replace

from auctioneer.inputs.drafting.place_columns import trip_ends
from auctioneer.inputs.drafting.profile import Column, columns_of
from auctioneer.inputs.drafting.vocabulary import hint
from auctioneer.inputs.toml_lines import pair
from auctioneer.inputs.traces.missions import Trace
from auctioneer.inputs.traces.writing import write_csv
from common.errors import InputError
from common.files.distance_entries import MAX_PLACES, DistanceFile, read_entries, unit_named
from common.files.names import fold, quoted
from common.files.numbers import SECONDS
from common.files.tables.reading import read_table

# Joined to every place, so that a trip that the log never shows takes the typical time at most.
HUB = "(any other trip)"
UNKNOWN_TRIP_S = 300.0


class TravelTable:
    def __init__(self, path: Path, name: str, stated: dict[str, str]) -> None:
        """`name` is the path that the site file gives it; `stated`, the keys that the user did."""
        self.path = path
        self._stated = stated
        self.source = DistanceFile(file=name, **_as_fields(stated))  # type: ignore[arg-type]
        self.reasons: dict[str, str] = {}

    def names(self) -> set[str]:
        """Its places, folded; or all its cells, if only the log can tell which are places."""
        with suppress(InputError):
            return copy(self).settle((), "")
        table = read_table(self.path, self.source, ())
        return {fold(cell) for cell in {cell for row in table.rows for cell in row.cells}}

    def settle(self, places: Collection[str], remedy: str) -> set[str]:
        """Find its columns, unless it can be read as it is. Returns its places, folded."""
        try:
            _, entries = read_entries(self.path, self.source, ())
        except InputError as error:
            self._guess_columns(set(map(fold, places)), f"{error}\n{remedy}")
            _, entries = read_entries(self.path, self.source, ())
        return set(map(fold, {*entries.starts, *entries.ends}))

    @property
    def keys(self) -> dict[str, str]:
        return {"file": self.source.file, **self._stated}

    def toml(self) -> list[str]:
        remarks = {name: f"guess: {reason}" for name, reason in self.reasons.items()}
        return ["[map.distances]", *(pair(k, v, remarks.get(k, "")) for k, v in self.keys.items())]

    def _guess_columns(self, places: set[str], refusal: str) -> None:
        columns = columns_of(read_table(self.path, self.source, ()))

        def stated(name: str) -> list[Column]:
            header = self._stated.get(name)
            return [c for c in columns if header is None or fold(c.header) == fold(header)]

        ends = trip_ends(stated("from"), stated("to"), places)
        values = [c for c in stated("value") if c.kind != "text" and ends and c not in ends[:2]]
        hinted = [c for c in values if _travel_hint(c)] or values
        if ends is None or not hinted or (len(hinted) > 1 and not _travel_hint(hinted[0])):
            raise InputError(refusal)
        value = max(hinted, key=_travel_hint)
        unit, why = _unit_of(value)
        guessed = {
            "from": (ends[0].header, ends[2]),
            "to": (ends[1].header, ends[2]),
            "value": (value.header, "the header" if _travel_hint(value) else "the only numbers"),
            "unit": (unit, why),
        }
        self.reasons = {k: reason for k, (_, reason) in guessed.items() if k not in self._stated}
        self._stated = {name: text for name, (text, _) in guessed.items()} | self._stated
        self.source = replace(self.source, **_as_fields(self._stated))


def _as_fields(keys: dict[str, str]) -> dict[str, str]:
    return {{"from": "start", "to": "end"}.get(name, name): text for name, text in keys.items()}


def _travel_hint(column: Column) -> int:
    """A time is preferred to a length, since it needs no speed."""
    unit = unit_named([column.header])
    if unit in SECONDS or (not unit and not column.hint("length") and column.hint("travel_time")):
        return 2
    return int(bool(unit or hint(column.header, "length")))


def _unit_of(column: Column) -> tuple[str, str]:
    if unit := unit_named([column.header]):
        return unit, "the header"
    why = f"a typical value is {column.typical:g}"
    if _travel_hint(column) == 1:
        return "km" if column.typical < 20 and any(n % 1 for n in column.numbers) else "m", why
    return "min" if 0 < column.typical < 30 else "s", why


def logged_times(places: Iterable[str], trace: Trace | None) -> tuple[bytes, int]:
    """A distance file of the log's own trips, and how many pairs it has a time for."""
    taken_s = defaultdict(list)
    for mission in trace.missions if trace else ():
        start, end = trace.actuals.get(mission.id, (None, None)) if trace else (None, None)
        if (
            start is not None
            and end is not None
            and len(set(mission.route)) == len(mission.route) == 2
        ):
            taken_s[mission.route].append(max(end - start - mission.service_s - mission.drop_s, 1))
    typical_s = median([s for each in taken_s.values() for s in each] or [UNKNOWN_TRIP_S])
    rows = [(*ends, round(median(each)), len(each)) for ends, each in sorted(taken_s.items())]
    hub = [(place, HUB, round(typical_s / 2), 0) for place in places]
    if len(hub) >= MAX_PLACES:
        raise InputError(
            f"the log has {len(hub):,} places, such as {quoted(hub[0][0])}, and a table holds "
            f"{MAX_PLACES:,}; check them with --column origin=HEADER --column destination=HEADER"
        )
    text = io.StringIO()
    write_csv(text, ("from", "to", "seconds", "trips"), [*rows, *hub])
    return text.getvalue().encode(), len(rows)
