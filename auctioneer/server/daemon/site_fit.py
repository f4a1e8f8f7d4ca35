"""Whether a site file, perhaps edited, fits what is on record."""

import dataclasses
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import islice

from msgspec.structs import replace

from auctioneer.core.closures import carried_over, unmatched
from auctioneer.core.events import Conflict
from auctioneer.core.records import Closure, MissionRecord, RobotRecord, SavedState
from auctioneer.server.recurring.timetable import Recurrence
from common.model.mission import FINAL_STATUSES
from common.model.site import Site

NAMED_MISFITS = 5


def fitted(saved: SavedState, site: Site) -> SavedState:
    """The state less what the site no longer has. Raises Conflict if a mission needs that."""
    _refuse(_lost_places(saved.missions, site), "go back to the earlier site file, and cancel them")
    holders = {record.robot for record in saved.missions}
    holders |= {record.carrier for record in saved.missions}
    holders |= {record.grant.robot for record in saved.missions if record.grant}
    holders |= {robot.id for robot in saved.robots if robot.holds and robot.place}
    # After a restore, even a robot that has since been taken off the site file may have worked.
    holders |= {r.id for r in saved.robots if r.deeds or saved.site.backup_at is not None}
    robots = [
        robot if robot.place in site.map.index else replace(robot, place=None)
        for robot in saved.robots
        if robot.id in site.robots or robot.spec or robot.in_fleet or robot.id in holders
    ]
    return dataclasses.replace(saved, robots=robots)


def check_reload(
    site: Site,
    missions: Iterable[MissionRecord],
    robots: Iterable[RobotRecord],
    recurrences: Iterable[Recurrence],
    closures: Sequence[Closure],
) -> None:
    """Stricter than at a start, since a refusal costs nothing: the earlier site stays in force."""
    missions, robots = list(missions), list(robots)
    _refuse(_lost_places(missions, site), "keep the places until those missions have ended")
    _refuse(_stranded_robots(robots, site), "keep them in the file until the agents have stopped")
    known = {*site.robots, *(robot.id for robot in robots if robot.spec)}
    _refuse(_lost_pins(missions, known), "unpin those missions first")
    _refuse(_broken_recurrences(recurrences, site, known), "remove or replace those first")
    lost = unmatched(carried_over(closures, site.map.layout), site.map.layout)
    passages = (f"the link {each.one} - {each.other}, which is closed" for each in lost)
    _refuse(passages, "reopen it first, or give it a name that both files have")


def _broken_recurrences(
    recurrences: Iterable[Recurrence], site: Site, robots: set[str]
) -> Iterator[str]:
    for recurrence in recurrences:
        request = recurrence.mission
        places = dict.fromkeys((request.origin, *request.stops, request.destination))
        needs: list[tuple[str, str | None, Container[str]]] = [
            *(("place", place, site.map.index) for place in places),
            ("family", request.family, site.families),
            ("priority", request.priority, site.priorities),
            ("robot", request.pinned_to, robots),
        ]
        for kind, name, known in needs:
            if name is not None and name not in known:
                yield f"{kind} {name!r}, which recurring mission {recurrence.id!r} needs"


def _lost_places(missions: list[MissionRecord], site: Site) -> Iterator[str]:
    for record in missions:
        for place in dict.fromkeys(record.mission.route):
            if place not in site.map.index and record.status not in FINAL_STATUSES:
                yield f"place {place!r}, which mission {record.id!r} needs"


def _stranded_robots(robots: list[RobotRecord], site: Site) -> Iterator[str]:
    for robot in robots:
        if not robot.in_fleet:
            continue
        spec = site.robots.get(robot.id, robot.spec)
        if spec is None:
            yield f"robot {robot.id!r}, which is in the fleet"
            continue
        for place in dict.fromkeys((robot.place or spec.place, spec.place, *robot.route)):
            if place not in site.map.index:
                yield f"place {place!r}, which robot {robot.id!r} uses"


def _lost_pins(missions: list[MissionRecord], robots: set[str]) -> Iterator[str]:
    for record in missions:
        robot = record.mission.pinned_to
        if robot and robot not in robots and record.status not in FINAL_STATUSES:
            yield f"robot {robot!r}, to which mission {record.id!r} is pinned"


def _refuse(misfits: Iterator[str], remedy: str) -> None:
    if named := list(islice(misfits, NAMED_MISFITS)):
        more = " and more" if next(misfits, None) else ""
        raise Conflict(f"the site file lacks {'; '.join(named)}{more}: {remedy}")
