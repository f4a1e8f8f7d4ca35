"""When a robot would be at each of its stops, and what that costs. Batteries play no part here."""

from collections.abc import Sequence
from math import inf

from msgspec import Struct

from common.model.charging import ChargeStop
from common.model.criteria import end_cost, start_cost
from common.model.mission import Mission
from common.model.stops import Stop
from common.model.vehicle import ROOM_TOLERANCE, Vehicle


class Visit(Struct, gc=False):
    stop: Stop
    trip_s: float
    # The wait for a person, just before the start.
    confirm_s: float
    start: float
    end: float
    # Whether the trip to it is a loaded one.
    loaded: bool
    charge_before: ChargeStop | None = None


class Schedule(Struct):
    visits: list[Visit] = []
    timing_cost: float = 0.0
    energy_cost: float = 0.0
    # The part of its trips that goes on waiting for shared ways, and the price of that.
    queue_s: float = 0.0
    queue_cost: float = 0.0
    work_wh: float = 0.0
    # What the battery holds at the end.
    charge_wh: float = inf
    # Robot time, plus each mission's time from release to end: the tie-break.
    effort_s: float = 0.0
    # Why it cannot go on after the last visit, and the mission that is the cause.
    fault: str | None = None
    culprit: Mission | None = None

    @property
    def cost(self) -> float:
        return inf if self.fault else self.timing_cost + self.energy_cost + self.queue_cost

    def extend(self, more: "Schedule") -> None:
        self.visits += more.visits
        self.timing_cost += more.timing_cost
        self.queue_s += more.queue_s
        self.queue_cost += more.queue_cost
        self.effort_s += more.effort_s
        self.fault, self.culprit = more.fault, more.culprit

    def spans(self) -> list[tuple[Visit, Visit]]:
        """The first and the last visit of each mission, in the order of the first."""
        spans: dict[str, tuple[Visit, Visit]] = {}
        for visit in self.visits:
            name = visit.stop.mission.id
            spans[name] = spans[name][0] if name in spans else visit, visit
        return list(spans.values())


def time_stops(
    vehicle: Vehicle, place: str, at: float, loads: Sequence[Mission], stops: Sequence[Stop]
) -> Schedule:
    step, meets_queues = vehicle.rules.objective.criterion == "step", vehicle.meets_queues
    visits, aboard, fault, culprit = [], list(loads), None, None
    off_pace, cost, effort_s, queue_s = vehicle.is_off_pace, 0.0, 0.0, 0.0
    for stop in stops:
        mission, loaded = stop.mission, bool(aboard)
        trip_s = (vehicle.loaded if loaded else vehicle.empty).seconds(place, stop.place)
        if trip_s == inf:
            fault = f"no path from {place} to {stop.place}"
        elif loaded and stop.is_first:
            fault = _why_not_with(vehicle, mission, aboard)
        if fault:
            culprit = mission
            break
        if meets_queues:
            queue_s += trip_s - vehicle.unhindered[loaded].seconds(place, stop.place)
        confirm_s, work_s = vehicle.stop_times(stop) if off_pace else (stop.confirm_s, stop.seconds)
        start = (at + trip_s if at + trip_s > stop.release else stop.release) + confirm_s
        place, at = stop.place, start + work_s
        visits.append(Visit(stop, trip_s, confirm_s, start, at, loaded))
        effort_s += trip_s + confirm_s + work_s
        if stop.is_first:
            aboard.append(mission)
            if step or start > mission.preferred_start:
                cost += start_cost(mission, start, step=step)
        if stop.is_last:
            aboard.remove(mission)
            effort_s += at - stop.release
            if step or at > mission.due:
                cost += end_cost(mission, at, step=step)
    queue_cost = vehicle.rules.objective.queue_cost * queue_s / 60
    return Schedule(visits, cost, 0.0, queue_s, queue_cost, 0.0, inf, effort_s, fault, culprit)


def clash(one: Mission, other: Mission) -> bool:
    """Whether the two may never be on board together."""
    apart = one.family in other.apart_from or other.family in one.apart_from
    return apart or one.after == other.id or other.after == one.id


def _why_not_with(vehicle: Vehicle, mission: Mission, aboard: Sequence[Mission]) -> str | None:
    if sum(map(vehicle.room_for, (mission, *aboard))) > vehicle.robot.capacity + ROOM_TOLERANCE:
        return "no room beside its other loads"
    return next((f"cannot ride with {each.id}" for each in aboard if clash(mission, each)), None)
