"""A trace's missions as calls to a running daemon."""

import hashlib
import json
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import msgspec

from auctioneer.cli.client.client import Client, Json
from common.model.layout import Layout, Place
from common.model.request import TIME_FIELDS, MissionRequest
from common.model.site import Family, Site
from common.model.site_map import SiteMap


def site_of(answer: Json) -> Site:
    """Enough of the daemon's site to read a trace by: its names and its time zone."""
    return Site(
        map=SiteMap(Layout(msgspec.convert(answer["places"], tuple[Place, ...]))),
        name=answer["name"],
        timezone=answer["timezone"],
        priorities=answer["priorities"],
        families=msgspec.convert(answer["families"], dict[str, Family]),
    )


@dataclass(frozen=True)
class Retiming:
    """From a trace's times to the daemon's. The default leaves them as they are."""

    trace_zero: float = 0.0
    daemon_zero: float = 0.0
    stretch: float = 1.0

    def fields(self, request: MissionRequest) -> Json:
        fields: Json = msgspec.to_builtins(request)
        for name in fields.keys() & TIME_FIELDS:
            fields[name] = self.daemon_zero + (fields[name] - self.trace_zero) * self.stretch
        return fields


def in_sending_order(requests: Sequence[MissionRequest]) -> list[tuple[float, MissionRequest]]:
    """Each with the time to send it: when it is requested, but not before the one it follows."""
    unsent = {request.id for request in requests}
    held: dict[str, list[MissionRequest]] = defaultdict(list)
    ordered = []
    for request in sorted(requests, key=lambda each: each.requested or 0.0):
        if request.after in unsent:
            held[request.after].append(request)
            continue
        ready = [request]
        for each in ready:
            ordered.append((request.requested or 0.0, each))
            unsent.discard(each.id)
            ready += held.pop(each.id, [])
    # Any that are left follow one another in a circle, which the daemon refuses.
    last = ordered[-1][0] if ordered else 0.0
    return ordered + [(last, request) for circle in held.values() for request in circle]


def named_by_content(missions: list[Json], unnamed: Collection[str]) -> list[Json]:
    """Ids made from row numbers get the list's hash: it can be sent again, and so can another."""
    mark = hashlib.sha256(json.dumps(missions).encode()).hexdigest()[:8]
    return [
        each | {key: f"{mark}-{each[key]}" for key in ("id", "after") if each.get(key) in unnamed}
        for each in missions
    ]


@dataclass
class Tally:
    counts: Counter[str] = field(default_factory=Counter)
    refused: list[Json] = field(default_factory=list)

    def submit(self, client: Client, missions: Sequence[Json]) -> None:
        for mission, outcome in zip(missions, client.submit_all(missions), strict=True):
            if outcome["problem"]:
                self.refuse(mission["id"], outcome["problem"]["detail"])
            else:
                self.counts["submitted" if outcome["code"] == 201 else "repeated"] += 1

    def refuse(self, mission: str, problem: str) -> None:
        self.refused.append({"id": mission, "problem": problem})

    def document(self) -> Json:
        counts = {name: self.counts[name] for name in ("submitted", "repeated", "cancelled")}
        return counts | {"refused": self.refused}

    def sentence(self) -> str:
        others = {
            "there already": self.counts["repeated"],
            "cancelled": self.counts["cancelled"],
            "refused": len(self.refused),
        }
        parts = [f"{number:,} {what}" for what, number in others.items() if number]
        return ", ".join([f"{self.counts['submitted']:,} submitted", *parts])
