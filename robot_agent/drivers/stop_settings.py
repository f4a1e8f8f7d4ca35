"""What the settings of real robots' drivers have in common."""

from collections.abc import Mapping
from typing import Annotated, Any, Generic, TypeVar

from msgspec import Meta, Struct

from common.model.mission import Mission
from common.model.stops import Stop

A = TypeVar("A")
Seconds = Annotated[float, Meta(gt=0, le=86400)]


class Work(Struct, Generic[A], frozen=True, kw_only=True):
    """What the robot does at each place of a mission."""

    origin: tuple[A, ...] = ()
    stop: tuple[A, ...] = ()
    destination: tuple[A, ...] = ()
    # Whether it also stands there for the mission's service or drop time.
    dwell: bool = False

    def at(self, stop: Stop) -> tuple[tuple[A, ...], float, tuple[A, ...]]:
        """What it does first, how long it then stands, and what it does last."""
        first = {"load": self.origin, "work": self.origin, "call": self.stop}
        last = self.destination if stop.kind == "work" else ()
        return first.get(stop.kind, self.destination), stop.seconds if self.dwell else 0.0, last


def work_for(mission: Mission, families: Mapping[str, Work[A]], otherwise: Work[A]) -> Work[A]:
    if mission.family is not None and mission.family in families:
        return families[mission.family]
    return Work(dwell=True) if len(set(mission.route)) == 1 else otherwise


def filled(parameters: Mapping[str, Any], mission: Mission | None, place: str) -> dict[str, Any]:
    facts: dict[str, Any] = {"{place}": place}
    if mission:
        facts |= {"{mission}": mission.id, "{service_s}": mission.service_s}
    return {k: facts.get(v, v) if isinstance(v, str) else v for k, v in parameters.items()}
