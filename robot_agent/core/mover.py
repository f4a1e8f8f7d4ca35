"""Taking the robot to a place, leg by leg, and out of the way when it is asked to."""

from math import inf

from common.model.layout import is_closed
from common.model.legs import Leg
from common.model.vehicle import Vehicle
from common.model.ways import charger_name
from common.wire.claims import Claim
from robot_agent.core.claims import Claims
from robot_agent.core.events import Drive, StepEnded
from robot_agent.core.goals import Recharge
from robot_agent.core.navigator import Navigator, Trip
from robot_agent.core.pilot import Pilot

# A robot on its way to park that is held up so long makes for the nearest open place instead.
PARKING_PATIENCE_S = 15.0


class Mover:
    def __init__(self, pilot: Pilot, claims: Claims) -> None:
        self._pilot = pilot
        self.claims = claims
        self.navigator = Navigator(pilot.vehicle, claims)
        # In site seconds: how long before a leg ends the driver wants the next.
        self.notice_s = 0.0
        # The place or charger that it is asked to leave, and where it is going for that.
        self.give_way: str | None = None
        self.refuge: str | None = None

    def change_vehicle(self, vehicle: Vehicle) -> None:
        step, before = self._pilot.step, self._pilot.vehicle.map
        if isinstance(step, Drive) and (
            vehicle.map.layout != before.layout
            or (vehicle.map.closed != before.closed and self._must_turn(step.leg, vehicle))
        ):
            self._pilot.halt()
        if self.refuge not in vehicle.map.index:
            self.refuge = None
        self.navigator.change_vehicle(vehicle)

    def _must_turn(self, leg: Leg, vehicle: Vehicle) -> bool:
        """Its way is closed, or another has opened. It sets off afresh from the next place."""
        reopened = not vehicle.map.closed >= self._pilot.vehicle.map.closed
        return reopened or vehicle.map.closes((*leg.places, *leg.ahead))

    @property
    def is_in_a_way(self) -> bool:
        """Or may be."""
        pilot = self._pilot
        if pilot.vehicle.handling == "whole missions":
            return False
        return bool(self.claims.clearances) or pilot.vehicle.map.ways.is_inside(pilot.place)

    def get_out(self, loads: tuple[str, ...], now: float, *, paused: bool) -> bool:
        """A robot never rests in a way, whatever else it is told. False if it is in none."""
        pilot = self._pilot
        if not self.is_in_a_way:
            return False
        if leg := self.navigator.unfinished_leg(pilot.place, loads, paused=paused):
            self.claims.claim = None
            pilot.drive(leg, now, bound=True)
        elif self.is_in_a_way and (exit_ := self.navigator.refuge(pilot.place, to_park=False)):
            self.go(Trip(exit_, loads, urgency=2), now)
        return self.is_in_a_way

    def step_aside(self, now: float, *, idle: bool) -> None:
        """Choose a refuge if its place is wanted, and keep to that until it is there."""
        place, claim, refuge = self._pilot.place, self.claims.claim, self.refuge
        if refuge == place or (not idle and self._pilot.vehicle.map.ways.is_open(place)):
            self.refuge = refuge = None
        if self.give_way == place and not self._pilot.is_driving:
            held_up = claim and claim.token and now >= claim.at + PARKING_PATIENCE_S
            if refuge is None or held_up:
                self.refuge = self.navigator.refuge(place, to_park=idle and not held_up)
        if refuge and self.refuge == refuge and not self.navigator.has_room(refuge):
            is_open = self._pilot.vehicle.map.ways.is_open(place)
            self.refuge = self.navigator.refuge(place, to_park=True)
            self.refuge = None if is_open and not self._is_parking(self.refuge) else self.refuge

    def _is_parking(self, place: str | None) -> bool:
        return place in self._pilot.vehicle.map.ways.parking

    def go(self, trip: Trip, now: float) -> None:
        """It stands still, and is not yet there."""
        pilot = self._pilot
        if found := self.navigator.next_leg(pilot.place, trip, now, now):
            pilot.drive(found[0], now, bound=found[1])
        else:
            pilot.stand(now, waiting=False)

    def keep_going(self, leg: Leg, trip: Trip | None, now: float) -> None:
        """With nowhere better to be, it finishes the leg rather than stand in a corridor."""
        pilot = self._pilot
        site_map = pilot.vehicle.map
        is_shut = site_map.closed and any(is_closed(link, site_map.closed) for link in leg.links)
        if is_shut or (trip and trip.target != leg.target):
            pilot.halt()
        if (
            trip is None
            or pilot.stopping
            or trip.target == leg.end
            or leg.end not in site_map.index
        ):
            self.claims.claim = None
        elif now >= self.look_ahead_at:
            at = max(pilot.due_at or now, now)
            if found := self.navigator.next_leg(leg.end, trip, now, at):
                pilot.promise(found[0])

    @property
    def look_ahead_at(self) -> float:
        pilot = self._pilot
        if not (self.notice_s and pilot.is_driving) or pilot.onward or pilot.due_at is None:
            return inf
        return pilot.due_at - self.notice_s

    def end_leg(self, leg: Leg, ended: StepEnded, now: float) -> None:
        pilot, claims, onward = self._pilot, self.claims, self._pilot.onward
        pilot.end_step(ended, now)
        if ended.result == "done":
            claims.clearances = [c for c in claims.clearances if c.route[-1] != leg.end]
            if onward and all(place in pilot.vehicle.map.index for place in onward.places):
                pilot.drive(onward, now, bound=bool(claims.clearances))

    def obtain_charger(self, goal: Recharge, now: float) -> bool:
        """It stands at the charger. Whether it may be plugged in."""
        claims, name = self.claims, charger_name(goal.place)
        if name not in self._pilot.vehicle.map.ways.capacities:
            claims.claim = None
            return True
        if claims.charger == name:
            return self.give_way != name
        return claims.obtain(Claim(None, (name,), now, max(goal.until - now, 0.0), goal.urgency))
