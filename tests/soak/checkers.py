"""The guarantees, from what people were told, what the robots logged and what was stored."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import pairwise
from math import inf
from typing import NamedTuple

from common.model.site import Site

FINAL = ("done", "cancelled", "rejected")


class Ride(NamedTuple):
    way: str
    began: float
    ended: float


class Handling(NamedTuple):
    """A load went on board, or off."""

    at: float
    robot: str
    mission: str
    on: bool


class Sighting(NamedTuple):
    """A load was on board while the store named this carrier."""

    at: float
    robot: str
    mission: str
    carrier: str | None


@dataclass
class Evidence:
    acknowledged: list
    # How often a robot began each mission, and how many more times an operator allowed.
    starts: Counter
    retries: Counter
    deliveries: Counter
    missions: list
    events: list
    site: Site
    rides: list[Ride]
    handlings: list[Handling]
    sightings: list[Sighting]
    # When an operator first had a say on each load, and so may have taken it off.
    settled_at: dict


def breaches(seen):
    """For each guarantee, the missions or events that break it."""
    statuses = {mission["id"]: mission["status"] for mission in seen.missions}
    held = _held(seen)
    granted = Counter(event["mission"] for event in seen.events if event["kind"] == "started")
    # After such a retry the robot goes on with the load that it has, so no other may be loaded.
    sent_on = Counter(
        first["mission"]
        for first, second in pairwise(seen.events)
        if (first["kind"], second["kind"]) == ("settled", "resumed")
    )
    again = seen.retries - sent_on
    return {
        "missions lost": [name for name in seen.acknowledged if name not in statuses],
        "missions that never ended": [name for name in statuses if statuses[name] not in FINAL],
        "loads handled twice": [
            n for n in held if max(seen.starts[n], seen.deliveries[n]) > 1 + again[n]
        ],
        "starts with no grant": [name for name in seen.starts if seen.starts[name] > granted[name]],
        "done, but by nobody": [
            name for name in statuses if statuses[name] == "done" and not seen.deliveries[name]
        ],
        "ways overfull": [
            ride.way
            for ride, inside in crowding(seen)
            if inside > seen.site.map.ways.capacities[ride.way]
        ],
        "robots overloaded": [
            new["id"]
            for robot, new, others in loadings(seen)
            if _is_overloaded(robot, [new, *others])
        ],
        "loads not kept apart": [
            new["id"] for _, new, others in loadings(seen) if _is_mixed(seen.site, new, others)
        ],
        "loads not on record": sorted(
            {
                s.mission
                for s in seen.sightings
                if s.carrier != s.robot and _is_followed(seen, s.mission, s.at, held)
            }
        ),
        "loads left on board": [
            name
            for name, last in {h.mission: h for h in sorted(seen.handlings)}.items()
            if last.on and name in held and name not in seen.settled_at
        ],
        "endings undone": list(_undone(seen.events, statuses)),
        "gaps in the events": [n for n, event in enumerate(seen.events, 1) if event["id"] != n][:1],
    }


def _held(seen):
    """Under `retry` the record gives up on a load, so only the others can be checked."""
    return {each["id"]: each for each in seen.missions if each["on_interrupt"] == "hold"}


def _is_followed(seen, name, at, held):
    return name in held and at < seen.settled_at.get(name, inf)


def crowding(seen):
    """Each ride, with how many robots were in its way as it began."""
    inside = defaultdict(list)
    for ride in sorted(seen.rides):
        inside[ride.way] = [*(end for end in inside[ride.way] if end > ride.began), ride.ended]
        yield ride, len(inside[ride.way])


def loadings(seen):
    """Each loading: the robot, the mission, and the others that it had on board."""
    held, on_board = _held(seen), defaultdict(set)
    missions = {each["id"]: each for each in seen.missions}
    for at, robot, name, on in sorted(seen.handlings):
        on_board[robot].discard(name)
        if on and name in missions:
            others = [held[n] for n in on_board[robot] if _is_followed(seen, n, at, held)]
            yield seen.site.robots[robot], missions[name], others
            on_board[robot].add(name)


def _is_overloaded(robot, missions):
    """A mission with no `load` has the robot to itself."""
    return sum(each["load"] or robot.capacity for each in missions) > robot.capacity


def _is_mixed(site, new, others):
    def shuns(one, other):
        return one["family"] and other["family"] in site.families[one["family"]].apart_from

    return any(shuns(new, other) or shuns(other, new) for other in others)


def _undone(events, statuses):
    for event in events:
        change = event["kind"], statuses.get(event["mission"])
        if change[0] in FINAL and change[0] != change[1] and change != ("cancelled", "done"):
            yield event["mission"]
