"""When each mission of many sequences would end. A row is a position, a column a sequence."""

from typing import NamedTuple

import numpy as np

from common.model.routing import Floats
from robot_agent.bidding.facts import DURATION, SOONEST_END


class Timeline(NamedTuple):
    """In seconds after the outset, a mission ends at `busy + push`."""

    busy: Floats
    push: Floats


def timeline(facts: Floats, approaches_s: Floats) -> Timeline:
    """Waiting for a release pushes back that mission and all later ones: a running maximum."""
    busy = np.add.accumulate(approaches_s + facts[DURATION])
    return Timeline(busy, np.maximum.accumulate(np.maximum(facts[SOONEST_END] - busy, 0.0)))
