"""The robot's sequence of missions not yet started, and its prices for changing it."""

from collections.abc import Sequence
from math import inf

import numpy as np

from common.model.mission import Mission
from common.model.routing import Floats
from common.model.schedule import Outset, Schedule, evaluate
from common.model.units import MAX_TEXT_LENGTH
from common.model.vehicle import Vehicle
from common.wire.messages import Answer, Bid, Decline, HandBack
from robot_agent.bidding.exchange import exchange_changes, improved_order
from robot_agent.bidding.insertion import best_placements
from robot_agent.bidding.pricing import Pricer

# A bid's work and memory grow with the square of the plan.
MAX_PLAN = 300


class Plan:
    def __init__(self, vehicle: Vehicle) -> None:
        self.sequence: list[Mission] = []
        # Whether the first mission is under way, so that it neither moves nor is overtaken.
        self.committed = False
        self.hand_backs: dict[str, HandBack] = {}
        self.change_vehicle(vehicle)

    def change_vehicle(self, vehicle: Vehicle) -> None:
        self._vehicle, self._pricer = vehicle, Pricer(vehicle)
        for mission in list(self.sequence):
            if reason := vehicle.unfit_for(mission):
                self.hand_back(mission.id, reason)

    def remove(self, name: str) -> None:
        self._keep([mission for mission in self.sequence if mission.id != name])

    def _keep(self, kept: list[Mission]) -> None:
        self.committed = self.committed and kept[:1] == self.sequence[:1]
        self.sequence = kept

    def hand_back(self, name: str, reason: str, *, failed: bool = False) -> None:
        self.remove(name)
        self.hand_backs[name] = HandBack(name, reason[:MAX_TEXT_LENGTH], failed)

    def keep_only(self, assigned: Sequence[Mission]) -> list[Mission]:
        """Drop what is no longer assigned, or has been changed; return what is new."""
        by_id = {mission.id: mission for mission in assigned}
        self.hand_backs = {name: each for name, each in self.hand_backs.items() if name in by_id}
        self._keep([mission for mission in self.sequence if by_id.get(mission.id) == mission])
        known = {mission.id for mission in self.sequence} | self.hand_backs.keys()
        return [mission for mission in assigned if mission.id not in known]

    def insert(self, mission: Mission, outset: Outset) -> None:
        if reason := self._vehicle.unfit_for(mission):
            self.hand_back(mission.id, reason)
            return
        outset, free = self.movable(outset)
        answer, position = best_placements(self._vehicle, self._pricer, outset, free, [mission])[0]
        if isinstance(answer, Bid):
            self.sequence.insert(self.committed + position, mission)
        else:
            self.hand_back(mission.id, answer.reason)

    def follow_order(self, assigned: Sequence[Mission]) -> None:
        head = self.sequence[: self.committed]
        rest = [m for m in assigned if m not in head and m.id not in self.hand_backs]
        self.sequence = head + rest
        for mission in rest:
            if reason := self._vehicle.unfit_for(mission):
                self.hand_back(mission.id, reason)

    def schedule(self, outset: Outset) -> Schedule:
        """Missions that can no longer be done are handed back."""
        while (schedule := evaluate(self._vehicle, outset, self.sequence)).fault:
            self.hand_back(self.sequence[len(schedule.visits)].id, schedule.fault)
        return schedule

    def movable(self, outset: Outset) -> tuple[Outset, list[Mission]]:
        """The missions that can still move, and how the robot stands before the first of them."""
        if self.committed:
            head = evaluate(self._vehicle, outset, self.sequence[:1])
            if not head.fault:
                after = outset._replace(
                    place=self.sequence[0].destination,
                    at=head.visits[0].end,
                    charge_wh=head.charge_wh,
                    allowance_wh=outset.allowance_wh - head.work_wh,
                    recent_wh=outset.recent_wh + head.work_wh,
                    plugged=False,
                )
                return after, self.sequence[1:]
            self.committed = False
        return outset, self.sequence

    def reorder(self, outset: Outset) -> bool:
        outset, free = self.movable(outset)
        improved = improved_order(self._pricer, outset, free)
        changed = improved != free
        self.sequence[self.committed :] = improved
        return changed

    def bid(self, missions: Sequence[Mission], outset: Outset) -> list[Answer]:
        if len(self.sequence) >= MAX_PLAN:
            return [Decline(f"its plan is full, at {MAX_PLAN} missions")] * len(missions)
        reasons = [self._vehicle.unfit_for(mission) for mission in missions]
        fit = [mission for mission, reason in zip(missions, reasons, strict=True) if not reason]
        placed = iter(best_placements(self._vehicle, self._pricer, *self.movable(outset), fit))
        return [Decline(why, lasting=True) if why else next(placed).answer for why in reasons]

    def quote(self, offered: Sequence[Mission], outset: Outset) -> tuple[tuple[int, ...], Floats]:
        """The numbers of the offered missions that it could drop, and the matrix of `Quotes`."""
        outset, free = self.movable(outset)
        position_of = {mission.id: position for position, mission in enumerate(free)}
        own = {mission.id for mission in self.sequence}
        drops, columns, others = [], [0], []
        for number, mission in enumerate(offered):
            if mission.id in position_of:
                drops.append(number)
            elif mission.id not in own and not self._vehicle.unfit_for(mission):
                columns.append(number + 1)
                others.append(mission)
        positions = tuple(position_of[offered[number].id] for number in drops)
        changes = np.full((1 + len(drops), 1 + len(offered)), inf)
        changes[:, columns] = exchange_changes(self._pricer, outset, free, positions, others)
        if len(self.sequence) >= MAX_PLAN:
            changes[0, 1:] = inf
        return tuple(drops), changes
