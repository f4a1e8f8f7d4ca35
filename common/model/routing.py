"""Quickest trips at one speed, worked out from a place when first asked for."""

import heapq
from abc import ABC, abstractmethod
from collections.abc import Sequence
from math import inf

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

# 8 MB a speed: every row of a 1,000-place map, or 200 rows of a 5,000-place one.
CACHED_CELLS = 1_000_000
# A graph this small is searched at once, in about a millisecond, and not in the middle of bids.
EAGER_PLACES = 100


class Router(ABC):
    def __init__(self, index: dict[str, int]) -> None:
        self._index = index
        size = len(index)
        self._rows = np.empty((max(1, min(size, CACHED_CELLS // max(size, 1))), size))
        self._row_of: dict[int, int] = {}
        # Every trip of a small graph once more, where it is quickest to look up.
        self._by_name: dict[str, dict[str, float]] = {}

    @abstractmethod
    def _seconds_from(self, source: int) -> Floats | list[float]: ...

    def seconds(self, start: str, end: str) -> float:
        """Infinite where there is no way."""
        if self._by_name:
            return self._by_name[start][end]
        if start == end:
            return 0.0
        return self._rows.item(self._row(self._index[start]), self._index[end])

    def table(self, sources: Sequence[int] | Indices, targets: Indices) -> Floats:
        """Seconds from each source to each target, both as place numbers."""
        if self._by_name:
            return self._rows.take(sources, axis=0).take(targets, axis=1)
        numbers: list[int] = np.asarray(sources).tolist()
        try:
            rows = np.array([self._row_of[source] for source in numbers])
        except KeyError:
            found = {source: self._rows[self._row(source), targets] for source in set(numbers)}
            return np.array([found[source] for source in numbers])
        seconds: Floats = self._rows[rows[:, None], targets]
        return seconds

    def path(self, start: str, end: str) -> list[tuple[str, float]]:
        """The places passed, `start` and `end` included, with the seconds to each; [] if no way."""
        if start == end:
            return [(start, 0.0)]
        seconds = self.seconds(start, end)
        return [(start, 0.0), (end, seconds)] if seconds < inf else []

    def _row(self, source: int) -> int:
        row = self._row_of.get(source)
        if row is None:
            if len(self._row_of) < len(self._rows):
                row = len(self._row_of)
            else:
                row = self._row_of.pop(next(iter(self._row_of)))
            self._rows[row] = self._seconds_from(source)
            self._rows[row, source] = 0.0
            self._row_of[source] = row
        return row


class StraightRouter(Router):
    def __init__(
        self, index: dict[str, int], positions: list[tuple[float, float]], speed: float
    ) -> None:
        super().__init__(index)
        self._x, self._y = np.array(positions).T
        self._speed = speed

    def _seconds_from(self, source: int) -> Floats:
        metres: Floats = np.hypot(self._x - self._x[source], self._y - self._y[source])
        return metres / self._speed


class TableRouter(Router):
    def __init__(
        self, index: dict[str, int], metres: Sequence[Sequence[float]], speed: float
    ) -> None:
        super().__init__(index)
        self._metres = metres
        self._speed = speed

    def _seconds_from(self, source: int) -> Floats:
        return np.array(self._metres[source], dtype=np.float64) / self._speed


class GraphRouter(Router):
    def __init__(self, index: dict[str, int], arcs: list[list[tuple[int, float]]]) -> None:
        super().__init__(index)
        self._names = list(index)
        self._arcs = arcs
        if len(arcs) <= min(EAGER_PLACES, len(self._rows)):
            self._search_all()

    def _search_all(self) -> None:
        """Floyd and Warshall's method: on so few places, far quicker than a search from each."""
        rows = self._rows
        rows[:] = inf
        for source, arcs in enumerate(self._arcs):
            for neighbour, arc_s in arcs:
                rows[source, neighbour] = min(arc_s, rows[source, neighbour])
        np.fill_diagonal(rows, 0.0)
        for via in range(len(rows)):
            np.minimum(rows, rows[:, via, None] + rows[via], out=rows)
        self._row_of = {source: source for source in range(len(rows))}
        by_row = (dict(zip(self._names, row, strict=True)) for row in rows.tolist())
        self._by_name = dict(zip(self._names, by_row, strict=True))

    def _seconds_from(self, source: int) -> list[float]:
        return self._search(source)[0]

    def path(self, start: str, end: str) -> list[tuple[str, float]]:
        place = self._index[end]
        seconds, previous = self._search(self._index[start], place)
        if seconds[place] == inf:
            return []
        passed = [place]
        while passed[-1] in previous:
            passed.append(previous[passed[-1]])
        return [(self._names[place], seconds[place]) for place in reversed(passed)]

    def _search(self, source: int, goal: int = -1) -> tuple[list[float], dict[int, int]]:
        """Dijkstra's search, written out because SciPy would double an agent's memory."""
        seconds = [inf] * len(self._arcs)
        seconds[source] = 0.0
        previous: dict[int, int] = {}
        frontier = [(0.0, source)]
        while frontier:
            reached_s, place = heapq.heappop(frontier)
            if place == goal:
                break
            if reached_s > seconds[place]:
                continue
            for neighbour, arc_s in self._arcs[place]:
                if reached_s + arc_s < seconds[neighbour]:
                    seconds[neighbour] = reached_s + arc_s
                    previous[neighbour] = place
                    heapq.heappush(frontier, (reached_s + arc_s, neighbour))
        return seconds, previous
