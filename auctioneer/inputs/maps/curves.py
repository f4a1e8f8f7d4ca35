"""The length of a NURBS curve, as LIF and VDA 5050 describe an edge's shape."""

import numpy as np
from numpy.typing import NDArray

from auctioneer.inputs.maps.lif_schema import Trajectory
from common.errors import InputError

SAMPLES_PER_SPAN = 48


def curve_length_m(curve: Trajectory) -> float:
    degree, count = curve.degree or 1, len(curve.control_points)
    knots = np.array(curve.knot_vector)
    if count <= degree or len(knots) != count + degree + 1 or (np.diff(knots) < 0).any():
        raise InputError(
            f"a trajectory of degree {degree} needs over {degree} control points, and "
            f"{degree + 1} more knots than points, in rising order; it has {count} and {len(knots)}"
        )
    weighted = np.array([(point.x, point.y, 1.0) for point in curve.control_points])
    weighted *= [[point.weight or 1.0] for point in curve.control_points]
    return sum(
        _span_length_m(knots, weighted, degree, span)
        for span in range(degree, count)
        if knots[span] < knots[span + 1]
    )


def _span_length_m(
    knots: NDArray[np.float64], weighted: NDArray[np.float64], degree: int, span: int
) -> float:
    """De Boor's algorithm, on all the samples of one span between knots at once."""
    along = np.linspace(knots[span], knots[span + 1], SAMPLES_PER_SPAN + 1)[:, None]
    points = list(weighted[span - degree : span + 1])
    for step in range(1, degree + 1):
        for index in range(degree, step - 1, -1):
            low, high = knots[span - degree + index], knots[span + 1 + index - step]
            share = (along - low) / (high - low)
            points[index] = (1 - share) * points[index - 1] + share * points[index]
    positions = points[degree][:, :2] / points[degree][:, 2:]
    return float(np.hypot(*np.diff(positions, axis=0).T).sum())
