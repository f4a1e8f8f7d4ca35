"""What needs an operator's eye. An alert lasts as long as its cause."""

from collections import Counter
from typing import get_args

from pydantic import BaseModel, Field

from auctioneer.server.api.alert_causes import Kind, causes
from auctioneer.server.daemon.handle import DaemonHandle

LISTED_PER_KIND = 50


class Alert(BaseModel):
    kind: Kind
    mission: str | None = None
    robot: str | None = None
    text: str


class Alerts(BaseModel):
    alerts: list[Alert] = Field(description=f"The gravest first; {LISTED_PER_KIND} of each at most")
    counts: dict[str, int] = Field(description="How many there are of each kind")


def current_alerts(daemon: DaemonHandle) -> Alerts:
    counts = Counter(dict.fromkeys(get_args(Kind), 0))
    listed = []
    for kind, mission, robot, text in causes(daemon):
        counts[kind] += 1
        if counts[kind] <= LISTED_PER_KIND:
            listed.append(Alert(kind=kind, mission=mission, robot=robot, text=text))
    return Alerts(alerts=sorted(listed, key=lambda a: get_args(Kind).index(a.kind)), counts=counts)
