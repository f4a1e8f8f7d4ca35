"""A linear program, written down in whole arrays of columns and rows, and handed to HiGHS."""

from math import inf
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from common.model.routing import Floats, Indices

# Rows, columns and coefficients, which broadcast against one another.
Term = tuple[ArrayLike, ArrayLike, ArrayLike]


class Program:
    def __init__(self) -> None:
        self.names: list[str] = []
        self.offset = 0.0
        self._columns: list[Floats] = []
        self._row_bounds: list[Floats] = []
        self._entries: list[list[Any]] = []
        self._row_count = 0

    def columns(
        self,
        name: str,
        *keys: ArrayLike,
        cost: ArrayLike = 0.0,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = inf,
        binary: bool = False,
    ) -> Indices:
        """One for each combination of `keys`, which name them: k_2_0_5."""
        first = len(self.names)
        labels = zip(*(np.asarray(key).tolist() for key in keys), strict=True)
        self.names += ["_".join((name, *map(str, label))) for label in labels]
        facts = np.empty((4, len(self.names) - first))
        facts[0], facts[1], facts[2], facts[3] = cost, lower, 1.0 if binary else upper, binary
        self._columns.append(facts)
        return np.arange(first, len(self.names))

    def rows(
        self, count: int, *terms: Term, lower: ArrayLike = -inf, upper: ArrayLike = inf
    ) -> None:
        """The terms number these rows from 0."""
        bounds = np.empty((2, count))
        bounds[0], bounds[1] = lower, upper
        self._row_bounds.append(bounds)
        for rows, columns, values in terms:
            self._entries.append(
                list(np.broadcast_arrays(np.add(rows, self._row_count), columns, values))
            )
        self._row_count += count

    def load(self) -> highspy.Highs:
        model, width = highspy.HighsLp(), len(self.names)
        model.num_col_, model.num_row_, model.offset_ = width, self._row_count, self.offset
        model.col_cost_, model.col_lower_, model.col_upper_, binary = np.hstack(self._columns)
        model.row_lower_, model.row_upper_ = np.hstack(self._row_bounds)
        kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
        model.integrality_ = [kinds[flag] for flag in binary.astype(int).tolist()]
        model.col_names_ = self.names
        rows, columns, values = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        cells, cell_of = np.unique(
            rows.astype(int) * width + columns.astype(int), return_inverse=True
        )
        sums = np.bincount(cell_of, values)
        cells, sums = cells[np.abs(sums) > 1e-9], sums[np.abs(sums) > 1e-9]
        matrix = model.a_matrix_
        matrix.format_ = highspy.MatrixFormat.kRowwise
        matrix.start_ = np.searchsorted(cells // width, np.arange(self._row_count + 1))
        matrix.index_, matrix.value_ = cells % width, sums.astype(float)
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        highs.passModel(model)
        return highs
