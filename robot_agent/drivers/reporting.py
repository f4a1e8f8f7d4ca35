"""What the drivers of real robots work out alike, to tell the agent."""

from collections.abc import Iterable, Sequence
from math import inf

from common.model.legs import Leg
from common.model.units import MAX_AMOUNT
from robot_agent.drivers.context import Context
from robot_agent.drivers.findings import misnamed_places


def charge_wh(context: Context, percent: float | None) -> float | None:
    battery_wh = context.robot.battery_wh
    return battery_wh * min(percent, 100) / 100 if battery_wh and percent is not None else None


def report_time_left(context: Context, leg: Leg, left: Sequence[str], most_s: float = inf) -> None:
    """`left` begins with the place that the robot has passed last."""
    router = context.vehicle.loaded if leg.loads else context.vehicle.empty
    left_s = min(sum(map(router.seconds, left, left[1:])), most_s)
    if left_s < MAX_AMOUNT:
        context.report(remaining_s=left_s)


def settings_fault(context: Context, places: Iterable[str]) -> str | None:
    """The site can be reloaded, so the places of the settings are never checked for good."""
    finding = next(misnamed_places(context, places), None)
    return f"in its driver's settings: {finding.text}" if finding else None
