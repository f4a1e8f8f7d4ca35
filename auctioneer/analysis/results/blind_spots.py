"""What a method leaves out of its reckoning, said only of sites and traces where that matters."""

from collections import defaultdict
from collections.abc import Sequence
from heapq import nsmallest
from itertools import combinations

from common.model.mission import Mission
from common.model.site import Site
from common.model.timing import clash
from common.model.vehicle import ROOM_TOLERANCE

NAMED = 3


def of_plan(site: Site, missions: Sequence[Mission]) -> list[str]:
    return [
        *_queues(
            site,
            "a plan does not model the queues for {}: it lets any number of robots in at once, "
            "so a real fleet would be later; `auctioneer replay` counts them",
        ),
        *_one_load(site, missions, "a plan", "`auctioneer replay`"),
        *(["a plan takes no account of shifts; `auctioneer replay` does"] if site.shifts else []),
    ]


def of_baseline(site: Site, missions: Sequence[Mission], policy: str) -> list[str]:
    subject = f"the policy {policy}"
    return [
        *_queues(
            site,
            f"{subject} does not model the queues for {{}}: its robots wait in them, but it "
            "hands out missions as if there were none; --policy auction counts them",
        ),
        *_one_load(site, missions, subject, "--policy auction"),
    ]


def of_score(site: Site) -> list[str]:
    return _queues(site, "a schedule does not show the queues for {}, so they are not checked")


def _queues(site: Site, sentence: str) -> list[str]:
    layout = site.map.layout
    names = [*layout.shared, *(place.name for place in layout.places if place.capacity)]
    more = f" and {len(names) - NAMED:,} more" if len(names) > NAMED else ""
    return [sentence.format(", ".join(names[:NAMED]) + more)] if names else []


def _one_load(site: Site, missions: Sequence[Mission], subject: str, other: str) -> list[str]:
    sentence = (
        f"{subject} gives a robot one load at a time, though some of these could ride together; "
        f"{other} lets them"
    )
    return [sentence] if _could_share(site, missions) else []


def _could_share(site: Site, missions: Sequence[Mission]) -> bool:
    kinds = defaultdict(list)
    for mission in missions:
        if mission.load:
            kinds[mission.family, mission.capability].append(mission)
    smallest = [m for own in kinds.values() for m in nsmallest(2, own, key=lambda m: m.load or 0)]
    return any(
        (one.load or 0) + (other.load or 0) <= robot.capacity + ROOM_TOLERANCE
        and {one.capability, other.capability} <= {None, *robot.capabilities}
        for one, other in combinations(smallest, 2)
        if not clash(one, other)
        for robot in site.robots.values()
    )
