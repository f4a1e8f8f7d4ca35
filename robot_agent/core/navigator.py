"""Choosing each leg as it begins: by the way with the soonest exit, and as far as it may go."""

from itertools import accumulate

from msgspec import Struct

from common.model.legs import Leg
from common.model.queues import Urgency, free_at
from common.model.routes import Route, find_route, leg_length, quickest_route, route_along
from common.model.stops import Stop
from common.model.vehicle import Vehicle
from common.model.ways import charger_name
from common.wire.claims import Claim
from robot_agent.core.claims import Claims, Clearance

# Another way must be this much sooner than the one that it is making for; twice that next time.
SWITCH_GAIN_S = 5.0
# The bookings show the wait so far ahead. Beyond it, the usual wait is the better guess.
BOOKED_S = 120.0


class Trip(Struct, frozen=True):
    target: str
    loads: tuple[str, ...]
    stop: Stop | None = None
    urgency: Urgency = 1
    weight: float = 0.0


class Navigator:
    def __init__(self, vehicle: Vehicle, claims: Claims) -> None:
        self.vehicle = vehicle
        self._claims = claims
        # What it chose last, from where and for which target.
        self._chosen: tuple[str, str, Route] = ("", "", ())
        self._switch_gain_s = SWITCH_GAIN_S

    def change_vehicle(self, vehicle: Vehicle) -> None:
        self.vehicle, self._chosen = vehicle, ("", "", ())

    def next_leg(self, start: str, trip: Trip, now: float, at: float) -> tuple[Leg, bool] | None:
        """The leg from `start`, where it is free `at`, and whether that must be driven to its end.

        None while it waits for a claim, or if there is no way.
        """
        ways, claims = self.vehicle.map.ways, self._claims
        route = self._route(start, trip, now, at)
        if not route:
            claims.claim = None
            return None
        waits = bool(ways.capacities) and self.vehicle.handling != "whole missions"
        length = leg_length(ways, start, route) if waits else len(route)
        claim = self._claim(start, route[:length], trip, now) if waits else None
        if claim and not claims.obtain(claim):
            return None
        leg, rest = _leg(start, route, length, trip), route[length:]
        claims.claim = self._coming(leg.end, rest, trip, at + _seconds(route[:length]))
        return leg, claim is not None or ways.is_inside(start)

    def _route(self, start: str, trip: Trip, now: float, at: float) -> Route | None:
        site_map, speed = self.vehicle.map, self.vehicle.speed(loaded=bool(trip.loads))
        if self._claims.is_cleared and self._chosen[:2] == (start, trip.target):
            return self._chosen[2]
        if site_map.ways.is_inside(start):
            # It must get out, even of a way that has been closed.
            site_map = site_map.all_open if not self.reaches(start, trip.target) else site_map
        route = quickest_route(site_map, start, trip.target, speed)
        if route and site_map.layout.links and any(hop.enters for hop in route):
            wanted = self._claims.claim.needs if self._claims.claim else ()
            if trip.target != self._chosen[1]:
                self._switch_gain_s = SWITCH_GAIN_S

            def wait_s(name: str, seconds: float) -> float:
                other_s = self._switch_gain_s if wanted and name not in wanted else 0.0
                return self._wait_s(name, now, at + seconds) + other_s

            arrivals_s = accumulate((hop.seconds for hop in route), initial=0.0)
            hops = zip(route, arrivals_s, strict=False)
            if any(wait_s(name, seconds) for hop, seconds in hops for name in hop.enters):
                route = find_route(site_map, start, trip.target.__eq__, speed, wait_s) or route
            if not set(wanted) <= {name for hop in route for name in hop.enters}:
                self._switch_gain_s *= 2
        self._chosen = start, trip.target, route or ()
        return route

    def reaches(self, start: str, end: str) -> bool:
        return quickest_route(self.vehicle.map, start, end, 1.0) is not None

    def _wait_s(self, name: str, now: float, arrival: float) -> float:
        site_map, bookings = self.vehicle.map, self._claims.bookings.get(name, ())
        turn_at = free_at(bookings, site_map.ways.capacities[name], self.vehicle.robot.id, arrival)
        usual_s = site_map.waits_s.get(name, 0.0) * min((arrival - now) / BOOKED_S, 1.0)
        return max(turn_at - arrival, usual_s)

    def _claim(self, start: str, hops: Route, trip: Trip, at: float) -> Claim | None:
        needs = tuple(dict.fromkeys(name for hop in hops for name in hop.enters))
        if not needs:
            return None
        route = (start, *(hop.place for hop in hops))
        return Claim(None, needs, at, _seconds(hops), trip.urgency, trip.weight, route)

    def _coming(self, start: str, rest: Route, trip: Trip, at: float) -> Claim | None:
        """Its next claim, so that others can count on it."""
        free = next((number for number, hop in enumerate(rest) if hop.enters), None)
        if free is None:
            return None
        start, hops = rest[free - 1].place if free else start, rest[free:]
        length = leg_length(self.vehicle.map.ways, start, hops)
        return self._claim(start, hops[:length], trip, at + _seconds(rest[:free]))

    def unfinished_leg(self, place: str, loads: tuple[str, ...], *, paused: bool) -> Leg | None:
        """The rest of what it was cleared for, after a failure or a restart."""
        claims, site_map = self._claims, self.vehicle.map
        if claims.inherited and claims.clearances == [claims.inherited]:
            claims.clearances = [self._with_approach(claims.inherited, place)]
        claims.leave_behind(place)
        if not claims.clearances:
            return None
        places, names = claims.clearances[0]
        speed = self.vehicle.speed(loaded=bool(loads))
        route = route_along(site_map, places[places.index(place) :], names, speed)
        trip = Trip(places[-1], loads)
        if route and not (place == places[0] and (paused or site_map.closes(places))):
            return _leg(place, route, len(route), trip)
        # It has not been seen to go in, and now may not: it makes sure that it is at the entry.
        claims.clearances = [claims.clearances[0]._replace(route=(place, place))]
        return Leg((place,), loads=loads)

    def _with_approach(self, clearance: Clearance, place: str) -> Clearance:
        """The last run may have let the robot run on into it, from a leg that is not yet over."""
        route, site_map = clearance.route, self.vehicle.map.all_open
        way = place not in route and find_route(site_map, place, route.__contains__, 1.0, None)
        if not way or way[-1].place != route[0]:
            return clearance
        if any(name not in clearance.names for hop in way for name in hop.enters):
            return clearance
        return clearance._replace(route=(place, *(hop.place for hop in way), *route[1:]))

    def refuge(self, start: str, *, to_park: bool) -> str | None:
        """Where to get out of the way.

        Every robot finds the nearest open place by the same measure, so the one nearest to it
        is always free to move.
        """
        site_map, ways = self.vehicle.map, self.vehicle.map.ways
        site_map = site_map.all_open if ways.is_inside(start) else site_map
        vacant = {name for name in ways.parking if name != start and self.has_room(name)}
        roomy = {name for name in ways.roomiest if name != start and self.has_room(name)}
        # With no open place, parking keeps it clear of those that must pass.
        choices = (vacant.__contains__, ways.is_open)
        for is_refuge in (*(choices if to_park else choices[::-1]), roomy.__contains__):
            if route := find_route(site_map, start, is_refuge, 1.0, None):
                return route[-1].place
        return None

    def has_room(self, place: str) -> bool:
        """Bookings are a little old: its own turn counts only while it still wants the place."""
        claims, robot = self._claims, self.vehicle.robot.id
        queue = [each.robot for each in claims.bookings.get(place, ())]
        is_wanted = place in claims.route or (claims.claim and place in claims.claim.needs)
        ahead = len(queue) - queue.count(robot)
        ahead = queue.index(robot) if is_wanted and robot in queue else ahead
        return ahead < self.vehicle.map.ways.capacities.get(place, ahead + 1)

    def chargers_free_at(self, now: float, urgency: Urgency) -> dict[str, float]:
        """For each charger that has no room for a claim so urgent, when it should have."""
        if not self._claims.bookings:
            return {}
        ways, robot = self.vehicle.map.ways, self.vehicle.robot.id
        found: dict[str, float] = {}
        for charger in self.vehicle.chargers:
            for name in (charger.name, charger_name(charger.name)):
                if bookings := self._claims.bookings.get(name):
                    turn_at = free_at(bookings, ways.capacities.get(name, 1), robot, now, urgency)
                    if turn_at > found.get(charger.name, now):
                        found[charger.name] = turn_at
        return found


def _leg(start: str, route: Route, length: int, trip: Trip) -> Leg:
    places = tuple([hop.place for hop in route])
    links = tuple([hop.link for hop in route[:length] if hop.link])
    return Leg((start, *places[:length]), places[length:], trip.loads, trip.stop, links)


def _seconds(hops: Route) -> float:
    return sum(hop.seconds for hop in hops)
