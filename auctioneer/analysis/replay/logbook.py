"""What one simulated robot really did, whatever its agent believed."""

from itertools import groupby, pairwise
from math import inf

from auctioneer.analysis.results.energy import EnergyAccount
from auctioneer.analysis.results.run import Crossing, Move, Stay
from common.model.legs import Leg
from common.model.units import SECONDS_PER_HOUR
from common.model.vehicle import Passings, Vehicle
from robot_agent.core.events import Act, Charge, Drive, Step


class Logbook:
    def __init__(self, vehicle: Vehicle) -> None:
        self._vehicle = vehicle
        self._robot = vehicle.robot
        self.moves: list[Move] = []
        self.charges: list[Stay] = []
        self.waits: list[Stay] = []
        self.passages: list[Crossing] = []
        # When it joined the queue for its next crossing.
        self.asked_at = inf
        # Where the last move is still to lead.
        self._trip_to: str | None = None
        self.lowest_charge_wh = inf
        self._step: tuple[Step, str, float] | None = None
        self._wait: tuple[str, float] | None = None
        self.energy = EnergyAccount(vehicle.robot, vehicle.rules)

    def begin_step(self, step: Step, place: str, now: float) -> None:
        self._step = step, place, now

    def end_step(
        self, place: str, passings: Passings, now: float, *, cut_off: bool = False
    ) -> None:
        """A leg that is cut off took energy, but is no completed move."""
        if self._step is None:
            return
        (step, origin, start), self._step = self._step, None
        vehicle, hours = self._vehicle, (now - start) / SECONDS_PER_HOUR
        if isinstance(step, Drive):
            leg = step.leg
            self.energy.spend(start, now, vehicle.trip_w(leg.stop, loaded=bool(leg.loads)) * hours)
            if not (leg.loads or cut_off or place == origin):
                self._add_move(Move(self._robot.id, origin, place, start, now), leg.target)
            if vehicle.map.layout.shared:
                self._add_passages(leg, passings)
            return
        self._trip_to = None
        if isinstance(step, Act):
            stop, work_wh = step.stop, vehicle.stop_wh(step.stop)
            share = (now - start) / stop.seconds if stop.seconds else 1.0
            self.energy.spend(
                start, now, work_wh * (share if stop.mission.energy_wh is None else min(share, 1.0))
            )
        elif isinstance(step, Charge) and now > start:
            self.charges.append(Stay(self._robot.id, place, start, now))

    def _add_move(self, move: Move, target: str) -> None:
        """The legs of one trip are one move, with the queues between them."""
        if self._trip_to == target and self.moves[-1].destination == move.origin:
            move = self.moves.pop()._replace(destination=move.destination, end=move.end)
        self.moves.append(move)
        self._trip_to = target if move.destination != target else None

    def _add_passages(self, leg: Leg, passings: Passings) -> None:
        way_of = self._vehicle.map.ways.way_of
        hops = zip(leg.links, pairwise(passings), strict=False)
        for way, within in groupby(hops, lambda hop: way_of(hop[0], hop[1][0][0], hop[1][1][0])):
            if way:
                pairs = [pair for _, pair in within]
                (origin, start), (destination, end) = pairs[0][0], pairs[-1][1]
                asked, self.asked_at = min(self.asked_at, start), inf
                crossing = Crossing(self._robot.id, way, origin, destination, asked, start, end)
                self.passages.append(crossing)

    def begin_wait(self, place: str, now: float) -> None:
        self._wait = self._wait or (place, now)

    def end_wait(self, now: float) -> None:
        if self._wait is None:
            return
        (place, start), self._wait = self._wait, None
        if now > start:
            self.waits.append(Stay(self._robot.id, place, start, now))
            self.energy.spend(
                start, now, self._robot.power_w.waiting * (now - start) / SECONDS_PER_HOUR
            )
