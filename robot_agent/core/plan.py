"""The stops that the robot has yet to begin, and its prices for changing them."""

from collections.abc import Sequence
from math import inf

from msgspec.structs import replace

from common.model.mission import Mission
from common.model.routing import Floats
from common.model.schedule import Outset, evaluate
from common.model.stops import stops_of
from common.model.timing import Schedule
from common.model.units import MAX_TEXT_LENGTH
from common.model.vehicle import Vehicle
from common.wire.attempts import HandBack
from common.wire.plans import Answer, Bid, Decline
from robot_agent.bidding.exchange import exchange_changes, improved_order
from robot_agent.bidding.insertion import best_placements
from robot_agent.bidding.parts import Part, flattened
from robot_agent.bidding.pricing import pricer_for

# In parts. A bid's work and memory grow with the square of the plan.
MAX_PLAN = 300


class Plan:
    def __init__(self, vehicle: Vehicle) -> None:
        self.parts: list[Part] = []
        # The missions that have begun and have stops left, by id.
        self.aboard: dict[str, Mission] = {}
        # Those of them whose next stop cannot be reached, with their stops and the reason.
        self.cut_off: dict[str, tuple[Part, str]] = {}
        # How many parts at the front can neither move nor be overtaken.
        self.committed = 0
        self._delivering = False
        self.hand_backs: dict[str, HandBack] = {}
        # As the last trade had it.
        self.time_cost = 0.0
        self.change_vehicle(vehicle)

    @property
    def unstarted(self) -> list[Mission]:
        return [part[0].mission for part in self.parts if part[0].is_first]

    def change_vehicle(self, vehicle: Vehicle) -> None:
        self._vehicle, self._pricer = vehicle, pricer_for(vehicle)
        # The parts for which no better order was found.
        self._in_order: list[Part] = []
        for stops, _ in list(self.cut_off.values()):
            self.carry(stops)
        for part in list(self.parts):
            if part[0].mission.id in self.aboard:
                self._check_places(part)
        self._hand_back_unfit()

    def _unfit_for(self, mission: Mission) -> str | None:
        return (self._vehicle if mission.pinned_to else self._pricer.vehicle).unfit_for(mission)

    def _hand_back_unfit(self) -> None:
        for mission in self.unstarted:
            if reason := self._unfit_for(mission):
                self.hand_back(mission.id, reason)

    def remove(self, name: str) -> None:
        self.aboard.pop(name, None)
        self.cut_off.pop(name, None)
        if any(part[0].mission.id == name for part in self.parts):
            # The robot will not be where the rest of the order counted on.
            self._in_order = []
        self.committed = sum(part[0].mission.id != name for part in self.parts[: self.committed])
        self.parts = [part for part in self.parts if part[0].mission.id != name]

    def hand_back(self, name: str, reason: str, *, failed: bool = False) -> None:
        self.remove(name)
        self.hand_backs[name] = HandBack(name, reason[:MAX_TEXT_LENGTH], failed)

    def begin_first(self) -> None:
        """The robot begins the first stop."""
        stop, rest = self.parts[0][0], self.parts[0][1:]
        self.parts[:1], self.committed = [rest] if rest else [], max(self.committed - 1, 0)
        if stop.is_last:
            self.aboard.pop(stop.mission.id, None)
        else:
            self.aboard[stop.mission.id] = stop.mission

    def carry(self, stops: Part) -> None:
        """These are now the stops of a load on board. They come first, until it is re-ordered."""
        mission = stops[0].mission
        self.remove(mission.id)
        self.aboard[mission.id], self.parts, self.committed = mission, [stops, *self.parts], 0
        self._check_places(stops)

    def _check_places(self, stops: Part) -> None:
        if lost := [stop.place for stop in stops if stop.place not in self._vehicle.map.index]:
            self._set_aside(stops[0].mission, f"{lost[0]} is not on the map")

    def _set_aside(self, mission: Mission, reason: str) -> None:
        stops = next(part for part in self.parts if part[0].mission.id == mission.id)
        self.remove(mission.id)
        self.cut_off[mission.id] = stops, reason

    def postpone(self, name: str, until: float) -> None:
        """Its unloading, which must be all that it has left."""
        for number, (stop, *rest) in enumerate(self.parts):
            if stop.mission.id == name and not rest and stop.release != until:
                self.parts[number] = (replace(stop, release=until),)
                self.committed, self._delivering = 0, False

    def deliver_first(self) -> None:
        """What is on board must not wait behind a start that may never be granted."""
        self.parts.sort(key=lambda part: part[0].mission.id not in self.aboard)
        self._delivering = True

    def commit(self, *, first: bool) -> None:
        """Fix the first part, or all that is on board while that is being delivered first."""
        self._delivering = self._delivering and bool(self.aboard)
        self.committed = len(self.aboard) if self._delivering else int(first and bool(self.parts))

    def keep_only(self, assigned: Sequence[Mission]) -> list[Mission]:
        """Drop what is no longer assigned, or has been changed; return what is new."""
        by_id = {mission.id: mission for mission in assigned}
        self.hand_backs = {name: each for name, each in self.hand_backs.items() if name in by_id}
        for mission in self.unstarted:
            if by_id.get(mission.id) != mission:
                self.remove(mission.id)
        known = self._names() | self.hand_backs.keys()
        return [mission for mission in assigned if mission.id not in known]

    def _names(self) -> set[str]:
        return {part[0].mission.id for part in self.parts}.union(self.cut_off)

    def insert(self, mission: Mission, outset: Outset) -> None:
        if reason := self._unfit_for(mission):
            self.hand_back(mission.id, reason)
            return
        outset, free = self.movable(outset)
        answer, parts = best_placements(self._pricer, outset, free, [mission])[0]
        if isinstance(answer, Bid):
            self.parts[len(self.parts) - len(free) :] = parts
        else:
            self.hand_back(mission.id, answer.reason)

    def follow_order(self, assigned: Sequence[Mission]) -> None:
        """One after another, behind those that are under way."""
        kept = {part[0].mission.id for part in self.parts[: self.committed]} | self.aboard.keys()
        self.parts = [part for part in self.parts if part[0].mission.id in kept]
        self.parts += [stops_of(m) for m in assigned if m.id not in {*kept, *self.hand_backs}]
        self._hand_back_unfit()

    def _loaded(self, outset: Outset) -> Outset:
        return replace(outset, aboard=tuple(self.aboard.values())) if self.aboard else outset

    def schedule(self, outset: Outset) -> Schedule:
        """A mission that can no longer be done is handed back or, if on board, set aside."""
        while True:
            schedule = evaluate(self._vehicle, self._loaded(outset), flattened(self.parts))
            if not (schedule.fault and (culprit := schedule.culprit)):
                return schedule
            if culprit.id not in self.aboard:
                self.hand_back(culprit.id, schedule.fault)
            elif self.unstarted:
                self.hand_back(self.unstarted[0].id, f"it has {culprit.id} to deliver")
            else:
                self._set_aside(culprit, schedule.fault)

    def movable(self, outset: Outset) -> tuple[Outset, list[Part]]:
        """The parts that can still move, and how the robot stands before the first of them."""
        vehicle, outset, fixed = self._vehicle, self._loaded(outset), self.committed
        if not fixed and self.aboard:
            # Nothing can come before the rest of a mission that fills the robot.
            first = self.parts[0][0]
            fixed = not first.is_first and vehicle.room_for(first.mission) >= vehicle.robot.capacity
        if not fixed:
            return outset, self.parts
        stops = flattened(self.parts[:fixed])
        head = evaluate(vehicle, outset, stops)
        if head.fault:
            return outset, self.parts
        ended = {stop.mission for stop in stops if stop.is_last}
        begun = (*outset.aboard, *(stop.mission for stop in stops if stop.is_first))
        after = Outset(
            stops[-1].place,
            head.visits[-1].end,
            head.charge_wh,
            outset.allowance_wh - head.work_wh,
            outset.chargers_free_at,
            outset.recent_wh + head.work_wh,
            aboard=tuple([mission for mission in begun if mission not in ended]),
        )
        return after, self.parts[fixed:]

    def reorder(self, outset: Outset) -> bool:
        outset, free = self.movable(outset)
        return self._reordered(outset, free) != free

    def _reordered(self, outset: Outset, free: list[Part]) -> list[Part]:
        improved = self._in_order = improved_order(self._pricer, outset, free, self.time_cost)
        if improved != free:
            self.parts = self.parts[: len(self.parts) - len(free)] + improved
        return improved

    def bid(self, missions: Sequence[Mission], outset: Outset) -> list[Answer]:
        if len(self.parts) >= MAX_PLAN:
            return [Decline(f"its plan is full, at {len(self.unstarted)} missions")] * len(missions)
        own, refusals = self._names(), {}
        for mission in missions:
            if reason := self._unfit_for(mission):
                refusals[mission] = Decline(reason, lasting=True)
            elif mission.id in own:
                refusals[mission] = Decline("it still has it in its plan")
        fit = [mission for mission in missions if mission not in refusals]
        placed = iter(best_placements(self._pricer, *self.movable(outset), fit) if fit else ())
        return [refusals.get(mission) or next(placed).answer for mission in missions]

    def quote(
        self, offered: tuple[Mission, ...], outset: Outset, *, reordering: bool
    ) -> tuple[tuple[int, ...], Floats]:
        """The numbers of the offered missions that it could drop, and the matrix of `Quotes`."""
        outset, free = self.movable(outset)
        # Doing the first parts of a good order leaves a good order.
        if reordering and len(free) > 1 and free != self._in_order[-len(free) :]:
            free = self._reordered(outset, free)
        held, time_cost = self._names(), self.time_cost
        drops, changes = exchange_changes(self._pricer, outset, free, offered, held, time_cost)
        if len(self.parts) >= MAX_PLAN:
            changes[0, 1:] = inf
        return drops, changes
