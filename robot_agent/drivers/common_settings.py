"""What the settings of real robots' drivers have in common."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Generic, TypeVar

from msgspec import Meta, Struct

from common.model.mission import Mission
from common.model.stops import Stop

A = TypeVar("A")
Seconds = Annotated[float, Meta(gt=0, le=86400)]


class Patience(Struct, frozen=True, kw_only=True):
    # In a step, a robot that is out of reach first hands back its queue, and later the step.
    offline_s: Seconds = 120.0
    lost_s: Seconds = 900.0
    stall_s: Seconds = 30.0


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


def actions_by_key(
    usual: Work[A] | None, families: Mapping[str, Work[A]]
) -> Iterator[tuple[str, tuple[A, ...]]]:
    """Each list of actions, with its key in the file."""
    works = {"actions": usual} | {f"families.{name}": work for name, work in families.items()}
    for key, work in works.items():
        for part in ("origin", "stop", "destination") if work else ():
            yield f"{key}.{part}", getattr(work, part)


def filled(parameters: Mapping[str, Any], mission: Mission | None, place: str) -> dict[str, Any]:
    facts: dict[str, Any] = {"{place}": place}
    if mission:
        facts |= {"{mission}": mission.id, "{service_s}": mission.service_s}
    return {k: facts.get(v, v) if isinstance(v, str) else v for k, v in parameters.items()}
