"""Giving each stamp its day and its offset from UTC."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf
from zoneinfo import ZoneInfo

from auctioneer.inputs.traces.records import Records
from auctioneer.inputs.traces.timing.cells import ORDER_NAMES, Cell
from auctioneer.inputs.traces.timing.midnight import shift_towards, unwrap
from common.errors import InputError
from common.files.names import quoted
from common.files.stamps import DAY_S, DateOrder, Stamp, readings, split_stamp
from common.files.times import LOOK_BACK_S, instants, next_wall_s, wall_time_s

Times = dict[str, list[float | None]]

# Rows this little out of order do not show that the clocks went back.
CLOCK_JITTER_S = 120


def leading_fields(cells: dict[str, list[Cell]], size: int) -> list[str | None]:
    return [next((f for f in cells if cells[f][row] is not None), None) for row in range(size)]


class TimeLine:
    """With no zone, wall time is all there is: seconds from the first midnight."""

    def __init__(
        self,
        records: Records,
        cells: dict[str, list[Cell]],
        zone: ZoneInfo | None,
        order: DateOrder,
    ) -> None:
        self._records, self._cells, self._zone, self._order = records, cells, zone, order
        self._leads: dict[int, tuple[str, Stamp]] = {}
        for row, field in enumerate(leading_fields(cells, records.size)):
            if field and isinstance(stamp := cells[field][row], Stamp):
                self._leads[row] = field, stamp
        self._next_day: set[int] = set()
        self._dates_alone: set[int] = set()
        self._twice: set[int] = set()

    def place(self, span: tuple[float, float] | None, near: Sequence[float] | None) -> Times:
        times: Times = {
            field: [cell if isinstance(cell, float) else None for cell in column]
            for field, column in self._cells.items()
        }
        walls = self._undated_leads(span, near)
        choices: dict[int, tuple[float, ...]] = {}
        for row, (field, stamp) in self._leads.items():
            try:
                if row not in walls:
                    walls[row] = self._wall_s(row, stamp, None)
                choices[row] = self._instants(row, walls[row], stamp)
            except InputError as error:
                self._records.refuse(row, field, str(error))
        for row, at in zip(choices, _by_row_order(list(choices.values())), strict=True):
            times[self._leads[row][0]][row] = at
            self._place_rest(row, walls[row], at, times)
        self._take_notes()
        return times

    def _undated_leads(
        self, span: tuple[float, float] | None, near: Sequence[float] | None
    ) -> dict[int, float]:
        records, mapping = self._records, self._records.mapping
        clocks = {row: s.clock_s or 0.0 for row, (_, s) in self._leads.items() if s.day is None}
        if not clocks or (len(clocks) < len(self._leads) and not mapping.date):
            return {}
        if near:
            return {
                row: next_wall_s(clock, self._local(near[row])) for row, clock in clocks.items()
            }
        moments, how = unwrap(list(clocks.values()), self._day_starts_s())
        if mapping.date and self._zone:
            moments = [moment + self._first_day_s(mapping.date) for moment in moments]
        elif span:
            moments = shift_towards(moments, self._local(span[0]), self._local(span[1]))
            how = "on the days of the trace"
        elif self._zone:
            return {}
        else:
            how += ", in seconds from the first midnight"
        if not span:
            how += f"; {records.option('date', 'YYYY-MM-DD')} and --day-starts HH:MM set the day"
        records.notes.append(f"read clock times {how}")
        return dict(zip(clocks, moments, strict=True))

    def _place_rest(self, row: int, lead_wall_s: float, lead_at: float, times: Times) -> None:
        lead, lead_stamp = self._leads[row]
        # After a date alone, clock times are on that date.
        after_s = lead_wall_s if lead_stamp.clock_s is not None else lead_wall_s + LOOK_BACK_S
        for field, column in self._cells.items():
            if field == lead or not isinstance(stamp := column[row], Stamp):
                continue
            try:
                moments = self._instants(row, self._wall_s(row, stamp, after_s), stamp)
            except InputError as error:
                self._records.refuse(row, field, str(error))
            else:
                times[field][row] = moments[0] if moments[0] >= lead_at else moments[-1]

    def _wall_s(self, row: int, stamp: Stamp, after_s: float | None) -> float:
        if stamp.day is None:
            if after_s is None:
                raise InputError("has a clock time but no date, where others have one; add it")
            wall_s = next_wall_s(stamp.clock_s or 0.0, after_s)
            if wall_s // DAY_S > after_s // DAY_S:
                self._next_day.add(row)
            return wall_s
        if (day := readings(stamp.day).get(self._order)) is None:
            raise InputError(
                f"{quoted(stamp.day)} is no date when read {ORDER_NAMES[self._order]}, "
                "as the file is; write all dates in one order"
            )
        if stamp.clock_s is None:
            self._dates_alone.add(row)
        return day * DAY_S + (stamp.clock_s or 0.0)

    def _instants(self, row: int, wall_s: float, stamp: Stamp) -> tuple[float, ...]:
        if self._zone is None:
            return (wall_s,)
        moments = instants(wall_s, stamp, self._zone)
        if len(moments) > 1:
            self._twice.add(row)
        return moments

    def _local(self, at: float) -> float:
        return wall_time_s(at, self._zone) if self._zone else at

    def _day_starts_s(self) -> float | None:
        if (text := self._records.mapping.day_starts) is None:
            return None
        return _setting(text, "day_starts", "06:00").clock_s

    def _first_day_s(self, text: str) -> float:
        days = set(readings(_setting(text, "date", "2026-03-14").day or "").values())
        if len(days) != 1:
            raise InputError(f"date {quoted(text)}: write it like 2026-03-14")
        return days.pop() * DAY_S

    def _take_notes(self) -> None:
        notes = {
            "a clock time well before its row's first is on the next day": self._next_day,
            "a date with no time is the midnight that begins it": self._dates_alone,
            f"a time comes twice as the clocks go back in {self._zone}: took the first, unless "
            "the order of the rows or the row's other times show the second": self._twice,
        }
        for note, rows in notes.items():
            self._records.note_rows(note, sorted(rows))


def _setting(text: str, name: str, example: str) -> Stamp:
    try:
        return split_stamp(text)
    except InputError as error:
        raise InputError(f"{name} {quoted(text)}: write it like {example}") from error


def _by_row_order(choices: list[tuple[float, ...]]) -> list[float]:
    """In a log in time order, either way up, the step back shows where the hour repeats."""
    firsts = [moments[0] for moments in choices]
    if all(len(moments) == 1 for moments in choices):
        return firsts
    for direction in (1, -1):
        chosen, latest = [], -inf
        for moments in choices[::direction]:
            latest = moments[0] if moments[0] >= latest - CLOCK_JITTER_S else moments[-1]
            chosen.append(latest)
        if all(a - CLOCK_JITTER_S <= b for a, b in pairwise(chosen)):
            return chosen[::direction]
    return firsts
