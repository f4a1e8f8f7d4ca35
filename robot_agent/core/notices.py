"""What an operator should know about this robot."""

from collections.abc import Iterator
from math import inf

from common.model.units import MAX_TEXT_LENGTH
from common.wire.observations import Notice
from robot_agent.core.events import Act, Drive, Observed
from robot_agent.core.executor import Executor

MOST_WARNINGS = 20
# A robot's own list of its loads may lag behind an act by this long.
MISMATCH_S = 10.0
WORK = {"load": "loading", "unload": "unloading", "return": "unloading"}


class Notices:
    def __init__(self) -> None:
        self._warnings: tuple[str, ...] = ()
        self._loads: tuple[str, ...] | None = None
        self.mismatch_at = inf

    def observe(self, seen: Observed) -> None:
        self._warnings = self._warnings if seen.warnings is None else seen.warnings
        self._loads = self._loads if seen.loads is None else seen.loads

    def current(self, executor: Executor, now: float) -> tuple[Notice, ...]:
        found = self._find(executor, now)
        return tuple([Notice(kind, text[:MAX_TEXT_LENGTH], name) for kind, text, name in found])

    def _find(self, executor: Executor, now: float) -> Iterator[tuple[str, str, str | None]]:
        pilot, vehicle = executor.pilot, executor.vehicle
        for name, (_, reason) in executor.plan.cut_off.items():
            yield "cut_off", f"is cut off with {name} on board: {reason}", name
        if now >= pilot.overdue_at and isinstance(pilot.step, (Drive, Act)):
            yield "overdue", *_overdue(pilot.step, pilot.place)
        if vehicle.map.closed and not vehicle.reaches_charger(pilot.place, vehicle.map):
            yield "no_charger", "cannot reach a charger, and works on the charge that it has", None
        for warning in self._warnings[:MOST_WARNINGS]:
            yield "vehicle", f"reports: {warning}", None
        if self._loads is not None and self._has_mismatch(executor, self._loads, now):
            found, due = (", ".join(each) or "nothing" for each in (self._loads, executor.loads))
            yield "load_mismatch", f"finds {found} on board, where the record has {due}", None

    def _has_mismatch(self, executor: Executor, found: tuple[str, ...], now: float) -> bool:
        unsure = isinstance(executor.pilot.step, Act) or executor.is_stranded
        if unsure or set(found) == set(executor.loads):
            self.mismatch_at = inf
        else:
            self.mismatch_at = min(self.mismatch_at, now + MISMATCH_S)
        return now >= self.mismatch_at


def _overdue(step: Drive | Act, place: str) -> tuple[str, str | None]:
    if isinstance(step, Drive):
        name = step.leg.stop.mission.id if step.leg.stop else None
        return f"is far overdue on its way from {place} to {step.leg.end}", name
    mission = step.stop.mission
    if step.whole and not mission.is_in_place:
        return (
            f"is far overdue with {mission.id}, from {place} to {mission.destination}",
            mission.id,
        )
    work = WORK.get(step.stop.kind, "serving")
    return f"is far overdue {work} {mission.id} at {step.stop.place}", mission.id
