"""What `robot-agent --check` lists."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from common.errors import unknown_name
from robot_agent.drivers.context import Context


@dataclass(frozen=True)
class Finding:
    verdict: Literal["ok", "note", "wrong"]
    subject: str
    text: str
    # What would mend it; a setting, where there is one.
    remedy: str = ""


def battery(context: Context, percent: float | None) -> Finding:
    has_battery = context.has_site and bool(context.robot.battery_wh)
    if percent is None:
        remedy = "have it report one, or remove battery_wh from its entry in the site file"
        if has_battery:
            return Finding("wrong", "battery", "it reports no charge", remedy)
        return Finding("note", "battery", "it reports no charge")
    if not 0 <= percent <= 100 or 0 < percent <= 1:
        text = f"it reports a charge of {percent:g}, which is read as per cent"
        return Finding("wrong", "battery", text, "charge it, or have it report 0 to 100")
    if context.has_site and not has_battery:
        remedy = "give battery_wh and charge_w in its entry in the site file"
        return Finding("note", "battery", f"{percent:.0f}%, but it is never sent to charge", remedy)
    return Finding("ok", "battery", f"{percent:.0f}%")


def misnamed_places(context: Context, names: Iterable[str]) -> Iterator[Finding]:
    for name in names:
        if name not in context.map.index:
            text = unknown_name("place", name, context.map.index)
            yield Finding("wrong", "settings", text, f"rename or remove [places.{name}]")
