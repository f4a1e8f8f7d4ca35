"""What one mission's start and end are worth, under each criterion."""

from common.model.mission import Mission
from common.model.site import Criterion

# A date is strictly met only by this much, so that rounding never decides a reward.
STRICTLY_S = 1e-4
# Trading and re-ordering weigh a second of the tie-break against cost at this rate,
EFFORT_WEIGHT = 1e-4
# and change a plan only for more than this.
LEAST_GAIN = 30 * EFFORT_WEIGHT


def start_cost(mission: Mission, start: float, *, step: bool) -> float:
    """To be minimised, so a reward counts negative."""
    if step:
        r1, r2, _, _ = mission.rewards
        start += STRICTLY_S
        return -r1 * (start < mission.latest_start) - r2 * (start < mission.preferred_start)
    if start <= mission.preferred_start:
        return 0.0
    c1, c2, _, _ = mission.rates
    return (c1 * (start - mission.preferred_start) + c2 * max(start - mission.latest_start, 0)) / 60


def end_cost(mission: Mission, end: float, *, step: bool) -> float:
    if step:
        _, _, r3, r4 = mission.rewards
        end += STRICTLY_S
        return -r3 * (end < mission.latest_end) - r4 * (end < mission.due)
    if end <= mission.due:
        return 0.0
    _, _, d1, d2 = mission.rates
    return (d1 * (end - mission.due) + d2 * max(end - mission.latest_end, 0)) / 60


def lateness_cost(mission: Mission, start: float, end: float) -> float:
    return start_cost(mission, start, step=False) + end_cost(mission, end, step=False)


def step_reward(mission: Mission, start: float, end: float) -> float:
    return 0.0 - start_cost(mission, start, step=True) - end_cost(mission, end, step=True)


def timing_loss(criterion: Criterion, mission: Mission, start: float, end: float) -> float:
    """How far the timing falls short of the best that the criterion allows."""
    if criterion == "step":
        return sum(mission.rewards) - step_reward(mission, start, end)
    return lateness_cost(mission, start, end)
