"""What one mission's start and end are worth, under each criterion."""

from common.model.mission import Mission
from common.model.site import Criterion

# A date is strictly met only by this much, so that rounding never decides a reward.
STRICTLY_S = 1e-4
# Trading and re-ordering weigh a second of the tie-break against cost at this rate,
EFFORT_WEIGHT = 1e-4
# and change a plan only for more than this.
LEAST_GAIN = 30 * EFFORT_WEIGHT


def lateness_cost(mission: Mission, start: float, end: float) -> float:
    c1, c2, d1, d2 = mission.rates
    cost = 0.0
    if start > mission.preferred_start:
        cost += c1 * (start - mission.preferred_start) + c2 * max(start - mission.latest_start, 0)
    if end > mission.due:
        cost += d1 * (end - mission.due) + d2 * max(end - mission.latest_end, 0)
    return cost / 60


def step_reward(mission: Mission, start: float, end: float) -> float:
    r1, r2, r3, r4 = mission.rewards
    start, end = start + STRICTLY_S, end + STRICTLY_S
    return (
        r1 * (start < mission.latest_start)
        + r2 * (start < mission.preferred_start)
        + r3 * (end < mission.latest_end)
        + r4 * (end < mission.due)
    )


def timing_cost(criterion: Criterion, mission: Mission, start: float, end: float) -> float:
    """To be minimised, so a reward counts negative."""
    if criterion == "step":
        return -step_reward(mission, start, end)
    return lateness_cost(mission, start, end)


def timing_loss(criterion: Criterion, mission: Mission, start: float, end: float) -> float:
    """How far the timing falls short of the best that the criterion allows."""
    best = -sum(mission.rewards) if criterion == "step" else 0.0
    return timing_cost(criterion, mission, start, end) - best
