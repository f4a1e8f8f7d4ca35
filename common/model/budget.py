"""The energy budget: periods, and the penalty for spending ahead of them."""

from datetime import datetime, timedelta
from math import inf
from zoneinfo import ZoneInfo

from common.model.robot import Robot
from common.model.site import Rules

DAY_S = 86400


def period_at(rules: Rules, at: float) -> tuple[float, float]:
    """The start and end of the period that holds `at`. Midnight cuts a day's last one short."""
    period_s = rules.objective.period_s
    origin, limit = 0.0, inf
    if rules.period_zone is not None:
        zone = ZoneInfo(rules.period_zone)
        if period_s <= DAY_S:
            midnight = datetime.fromtimestamp(at, zone).replace(
                hour=0, minute=0, second=0, microsecond=0, fold=0
            )
            origin, limit = midnight.timestamp(), (midnight + timedelta(days=1)).timestamp()
        else:
            origin = datetime(2001, 1, 1, tzinfo=zone).timestamp()
    start = origin + (at - origin) // period_s * period_s
    return start, min(start + period_s, limit)


def earned_wh(robot: Robot, rules: Rules, elapsed_s: float) -> float:
    """The part of its budget that a robot may have spent this far into a period."""
    if robot.energy_budget_wh is None:
        return inf
    return robot.energy_budget_wh * elapsed_s / rules.objective.period_s


def allowance_wh(robot: Robot, rules: Rules, now: float, spent_wh: float = 0.0) -> float:
    """What a plan may need at no penalty; negative when the robot has already overspent."""
    if robot.energy_budget_wh is None:
        return inf
    return earned_wh(robot, rules, now - period_at(rules, now)[0]) - spent_wh


def energy_penalty(rules: Rules, work_wh: float, allowed_wh: float) -> float:
    return rules.objective.energy_cost * max(work_wh - allowed_wh, 0.0)
