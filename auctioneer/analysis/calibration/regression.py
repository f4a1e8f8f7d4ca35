"""Least squares on the site's own predictions, which a few freak trips do not upset."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from auctioneer.analysis.calibration.observations import Observation
from auctioneer.analysis.calibration.settings import (
    Changes,
    Setting,
    changed,
    predicted_s,
    slopes,
    value_of,
)
from common.model.routing import Floats
from common.model.site import Site

# Routes and speed limits bend the predictions, so the straight fit is repeated.
ROUNDS = 5
FEWEST = 5
# A setting keeps its value if the log leaves it less certain than this.
DOUBT = {"speed_loaded": 0.25, "speed_empty": 0.25, "service_s": 90.0, "delay_s": 20.0}
# Errors grow with the length of a trip, from about this; logs are often in whole minutes.
SHORT_S = 60.0
# A wait in a queue varies about this many times as much as a trip of its length.
QUEUE_SPREAD = 10
FREAK_DEVIATIONS = 6
LEAST_DEVIATION = 0.01
QUICKEST = -0.95


class Estimate(NamedTuple):
    change: float
    standard_error: float
    observations: int


class Fit(NamedTuple):
    estimates: dict[Setting, Estimate]
    freaks: int

    @property
    def changes(self) -> dict[Setting, float]:
        return {setting: estimate.change for setting, estimate in self.estimates.items()}


def fit(
    site: Site,
    held: Changes,
    settings: list[Setting],
    found: Sequence[Observation],
    queues_s: Floats,
) -> Fit:
    """`held` are changes that are settled. A setting that the log cannot tell is left out."""
    seconds = np.array([one.seconds for one in found]) - queues_s
    result = Fit({}, 0)
    for _ in range(ROUNDS if len(found) >= FEWEST and settings else 0):
        changes = {**held, **result.changes}
        at = predicted_s(changed(site, changes), found)
        columns = {s: slopes(site, changes, s, found, at) for s in settings}
        settings = [s for s in settings if np.count_nonzero(columns[s]) >= FEWEST]
        # What is to be explained, counted from the stated values.
        left = seconds - at + sum(columns[s] * c for s, c in result.changes.items() if s in columns)
        scale = at + SHORT_S + QUEUE_SPREAD * queues_s
        result = _straight_fit(site, {s: columns[s] / scale for s in settings}, left / scale)
    return result


def _straight_fit(site: Site, columns: dict[Setting, Floats], wanted: Floats) -> Fit:
    if not columns:
        return Fit({}, 0)
    usual = _usual(np.column_stack(list(columns.values())), wanted)
    columns, wanted = {s: column[usual] for s, column in columns.items()}, wanted[usual]
    estimates = {}
    while columns:
        matrix = np.column_stack([column * DOUBT[s.key] for s, column in columns.items()])
        solution = np.linalg.lstsq(matrix, wanted)[0]
        spare = max(len(wanted) - len(columns), 1)
        variance = max(np.sum((wanted - matrix @ solution) ** 2) / spare, LEAST_DEVIATION**2)
        errors = np.sqrt(
            np.diag(np.linalg.inv(matrix.T @ matrix / variance + 1e-6 * np.eye(len(columns))))
        )
        now = {
            s: Estimate(
                float(x) * DOUBT[s.key], float(e) * DOUBT[s.key], int(np.count_nonzero(columns[s]))
            )
            for s, x, e in zip(columns, solution, errors, strict=True)
        }
        floors = {s: QUICKEST if s.is_speed else -value_of(site, s) for s in columns}
        if errors.max() > 1:
            del columns[list(columns)[int(errors.argmax())]]
        elif below := next((s for s in columns if now[s].change < floors[s]), None):
            estimates[below] = now[below]._replace(change=floors[below])
            wanted = wanted - columns.pop(below) * floors[below]
        else:
            estimates |= now
            break
    return Fit(estimates, int(np.count_nonzero(~usual)))


def _usual(matrix: Floats, wanted: Floats) -> np.typing.NDArray[np.bool_]:
    """Judged from the fit of least absolute error, which the freaks do not pull towards them."""
    weights = np.ones(len(wanted))
    for _ in range(20):
        solution = np.linalg.lstsq(matrix * weights[:, None], wanted * weights)[0]
        errors = np.abs(wanted - matrix @ solution)
        weights = 1 / np.sqrt(np.maximum(errors, LEAST_DEVIATION))
    deviation = max(1.4826 * float(np.median(errors)), LEAST_DEVIATION)
    return np.asarray(errors <= FREAK_DEVIATIONS * deviation)
