"""Ties go to the robot whose id sorts first. In a replay, they go to the first in the site file."""

import dataclasses
import re
from collections.abc import Sequence
from typing import Any, TypeVar

from msgspec.structs import replace

from auctioneer.analysis.results.run import Run
from auctioneer.inputs.traces.events import FleetEvent
from common.model.mission import Mission
from common.model.request import MissionRequest
from common.model.site import Site

Job = TypeVar("Job", Mission, MissionRequest)

# No name holds a control character.
NUMBER = re.compile("\\d{5}\x1f")


class ByPosition:
    """Puts each robot's position before its id, and takes it out of the run again."""

    def __init__(self, site: Site) -> None:
        self._site = site
        in_order = list(site.robots) == sorted(site.robots)
        self._ids = {} if in_order else {n: f"{i:05}\x1f{n}" for i, n in enumerate(site.robots)}

    def site(self) -> Site:
        robots = {new: replace(self._site.robots[old], id=new) for old, new in self._ids.items()}
        return dataclasses.replace(self._site, robots=robots or self._site.robots)

    def missions(self, missions: Sequence[Mission]) -> list[Mission]:
        return list(map(self._pinned, missions))

    def events(self, events: Sequence[FleetEvent]) -> list[FleetEvent]:
        return [
            event._replace(
                robot=self._ids.get(event.robot or "", event.robot),
                request=event.request and self._pinned(event.request),
            )
            for event in events
        ]

    def _pinned(self, job: Job) -> Job:
        return (
            replace(job, pinned_to=self._ids[job.pinned_to]) if job.pinned_to in self._ids else job
        )

    def restored(self, run: Run) -> Run:
        if not self._ids:
            return run
        parts = {
            field.name: _restored(getattr(run, field.name)) for field in dataclasses.fields(run)
        }
        return dataclasses.replace(Run(**parts), site=self._site)


def _restored(part: Any) -> Any:
    if isinstance(part, str):
        return NUMBER.sub("", part) if "\x1f" in part else part
    if isinstance(part, Mission) and part.pinned_to:
        return replace(part, pinned_to=_restored(part.pinned_to))
    if isinstance(part, dict):
        return {_restored(key): _restored(value) for key, value in part.items()}
    if isinstance(part, list | tuple):
        return getattr(type(part), "_make", type(part))(map(_restored, part))
    return part
