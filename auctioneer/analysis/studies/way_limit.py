"""Whether shared ways, and not the number of robots, keep a fleet from its level."""

import dataclasses

from msgspec.structs import replace

from auctioneer.analysis.results.figures import Summary
from auctioneer.wording import duration, percent
from common.files.problems import counted
from common.model.site import Site
from common.model.site_map import SiteMap

WAYS_NAMED = 3
# A way with less than this share of the worst one's waiting is not worth naming.
MINOR = 0.2


def with_open_ways(site: Site) -> Site:
    """Each way holds the whole fleet."""
    layout = site.map.layout
    shared = dict.fromkeys(layout.shared, len(site.robots))
    return dataclasses.replace(site, map=SiteMap(replace(layout, shared=shared)))


def queued_for(ways: dict[str, Summary]) -> dict[str, Summary]:
    """Those of a summary's ways that hold most of the waiting."""
    waits_s = {name: way["passages"] * (way["mean_wait_s"] or 0.0) for name, way in ways.items()}
    worst = sorted(waits_s, key=lambda name: -waits_s[name])[:WAYS_NAMED]
    return {name: ways[name] for name in worst if waits_s[name] > MINOR * waits_s[worst[0]]}


def way_findings(sizing: Summary) -> list[str]:
    limit = sizing["way_limit"]
    if limit and limit["is_limit"]:
        names = " and ".join(limit["ways"])
        more = "more robots would not help" if limit["levelled_off"] else "more robots may not help"
        noise = " under noise" if limit["under_noise"] else ""
        return [
            f"The limit{noise} is {names}, not the fleet, and {more}: with no queues, "
            f"{counted(limit['robots'], 'robot')} would get {percent(limit['service'])}. "
            f"{_waits(limit['ways'])} Raise its room under [map.shared], add another way, or "
            "carry more at once."
        ]
    return [_waits(ways)] if (ways := queued_for(sizing["ways"])) else []


def _waits(ways: dict[str, Summary]) -> str:
    each = (
        f"{duration(way['mean_wait_s'])} for {name} (up to {duration(way['max_wait_s'])})"
        for name, way in ways.items()
    )
    return f"Robots wait on average {', '.join(each)}."
