"""Each mission as robots see it, where that differs from how it was requested."""

from collections.abc import Iterable
from math import inf

from msgspec.structs import replace

from auctioneer.core.records import MissionRecord
from common.model.mission import Mission


def offer_of(
    record: MissionRecord, held_until: float | None, followers: Iterable[Mission], *, step: bool
) -> Mission:
    """`held_until` is when the mission that it follows should end."""
    mission = record.mission
    not_before = record.not_before if record.status != "running" else None
    earliest = max(mission.earliest_start, held_until or -inf, not_before or -inf)
    if earliest > mission.earliest_start or record.calls_served:
        stops = mission.stops[record.calls_served :]
        mission = replace(mission, earliest_start=earliest, stops=stops)
    for follower in followers:
        mission = _inheriting(mission, follower, step=step)
    return mission


def _inheriting(mission: Mission, follower: Mission, *, step: bool) -> Mission:
    """Each minute that it ends late for its follower costs what the follower then loses."""
    weight = max(mission.weight, follower.weight)
    if step:
        r1, r2, r3, r4 = mission.rewards
        return replace(mission, weight=weight, rewards=(r1, r2, r3 + sum(follower.rewards), r4))
    (c1, c2, d1, d2), (starts, *later) = mission.rates, follower.rates
    return replace(
        mission,
        weight=weight,
        due=min(mission.due, follower.preferred_start),
        latest_end=min(mission.latest_end, follower.latest_start),
        rates=(c1, c2, d1 + starts, d2 + sum(later)),
    )
