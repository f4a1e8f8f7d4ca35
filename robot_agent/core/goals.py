"""Where a robot should be next, and why."""

from math import inf

from msgspec import Struct

from common.model.charging import ChargeStop, reachable_chargers
from common.model.queues import Urgency
from common.model.routes import find_route
from common.model.schedule import Outset
from common.model.stops import Stop
from common.model.timing import Visit
from common.model.units import SECONDS_PER_HOUR
from common.model.vehicle import Vehicle

# Shares of the usable charge below which an idle robot goes to a charger, or plugs in at one.
TOP_UP_BELOW = 0.9
PLUG_IN_BELOW = 0.95
LOW_SHARE = 0.1
# A robot that needs a shared charger holds it for this share more, so as not to swap every second.
HOLD_SHARE = 0.05
SHORTEST_CHARGE_S = 120.0
FULL_WITHIN_WH = 1e-3


class Stay(Struct, frozen=True):
    review_at: float = inf


class Serve(Struct, frozen=True):
    stop: Stop
    review_at: float

    @property
    def place(self) -> str:
        return self.stop.place


class Recharge(Struct, frozen=True):
    place: str
    urgency: Urgency
    until: float
    review_at: float


Goal = Stay | Serve | Recharge


class Situation(Struct, frozen=True):
    vehicle: Vehicle
    outset: Outset
    first: Visit | None
    # The goal so far. It is kept through small changes, so that the robot does not dither.
    goal: Goal
    plugged: bool
    loaded: bool


def choose_goal(situation: Situation) -> Goal:
    vehicle, outset, first = situation.vehicle, situation.outset, situation.first
    set_off_at = inf
    if first and first.charge_before:
        return _charge_for_plan(situation, first.charge_before)
    if first:
        set_off_at = first.stop.release - first.trip_s - vehicle.rules.auction.set_off_margin_s
        under_way = isinstance(situation.goal, Serve) and situation.goal.stop == first.stop
        if outset.at >= set_off_at or under_way:
            return Serve(first.stop, first.stop.release)
    top_up_at = _top_up_at(situation)
    if top_up_at <= outset.at and (recharge := _top_up(situation, set_off_at)):
        return recharge
    return Stay(min(set_off_at, top_up_at) if top_up_at > outset.at else set_off_at)


def running_low_at(vehicle: Vehicle, outset: Outset) -> float:
    """When a robot that stands by must set off for a charger."""
    if not vehicle.chargers:
        return inf
    homing_wh = vehicle.homing_wh(outset.place) * vehicle.caution
    return _drained_at(
        vehicle, outset, vehicle.floor_wh + homing_wh + _usable_wh(vehicle, LOW_SHARE)
    )


def _usable_wh(vehicle: Vehicle, share: float) -> float:
    return share * (vehicle.robot.capacity_wh - vehicle.floor_wh)


def _top_up_level_wh(vehicle: Vehicle, place: str) -> float:
    if vehicle.map.place(place).charger:
        return vehicle.floor_wh + _usable_wh(vehicle, PLUG_IN_BELOW)
    homing_wh = vehicle.homing_wh(place) * vehicle.caution
    return vehicle.floor_wh + max(_usable_wh(vehicle, TOP_UP_BELOW), homing_wh)


def _top_up_at(situation: Situation) -> float:
    vehicle, outset = situation.vehicle, situation.outset
    if situation.loaded or not vehicle.chargers:
        return inf
    is_full = outset.charge_wh >= vehicle.robot.capacity_wh - FULL_WITHIN_WH
    if isinstance(situation.goal, Recharge) and not is_full:
        return outset.at
    return _drained_at(vehicle, outset, _top_up_level_wh(vehicle, outset.place))


def _drained_at(vehicle: Vehicle, outset: Outset, level_wh: float) -> float:
    standby_w = vehicle.robot.power_w.standby
    if outset.charge_wh <= level_wh + FULL_WITHIN_WH:
        return outset.at
    spare_wh = outset.charge_wh - level_wh
    return outset.at + spare_wh / standby_w * SECONDS_PER_HOUR if standby_w else inf


def _top_up(situation: Situation, set_off_at: float) -> Recharge | None:
    """Only where it delays no mission."""
    vehicle, outset, first = situation.vehicle, situation.outset, situation.first
    trips_s = dict(reachable_chargers(vehicle, outset.place, outset.charge_wh))
    if not trips_s:
        return None
    kept = situation.goal.place if isinstance(situation.goal, Recharge) else None
    free_at = outset.chargers_free_at
    place = min(trips_s, key=lambda c: max(outset.at + trips_s[c], free_at.get(c, -inf)))
    place = kept if kept and kept in trips_s else place
    if place == outset.place and (vacant := _vacant_charger(situation)):
        place, trips_s[vacant[1]] = vacant[1], vacant[0]
    until = inf
    if first:
        onward_s = vehicle.empty.seconds(place, first.stop.place)
        until = set_off_at + first.trip_s - onward_s
        detour_wh = vehicle.empty_wh(trips_s[place] + onward_s - first.trip_s) * vehicle.caution
        worthwhile_s = SHORTEST_CHARGE_S + detour_wh / vehicle.robot.charge_w * SECONDS_PER_HOUR
        if until - outset.at - trips_s[place] <= (0.0 if place == kept else worthwhile_s):
            return None
    return _recharge(situation, place, trips_s[place], needed_wh=0.0, until=until)


def _vacant_charger(situation: Situation) -> tuple[float, str] | None:
    """The trip to one that it would reach before its turn came here, and the charger."""
    vehicle, outset = situation.vehicle, situation.outset
    free_at = outset.chargers_free_at
    wait_s = free_at.get(outset.place, -inf) - outset.at
    if wait_s <= 0:
        return None
    spare_wh = (
        outset.charge_wh - vehicle.robot.reserve_wh - vehicle.queue_wh / 2
    ) / vehicle.caution
    vacant = (c.name for c in vehicle.chargers if free_at.get(c.name, -inf) <= outset.at)
    trips = ((vehicle.empty.seconds(outset.place, name), name) for name in vacant)
    return min(
        (t for t in trips if t[0] < wait_s and vehicle.empty_wh(t[0]) <= spare_wh), default=None
    )


def _charge_for_plan(situation: Situation, stop: ChargeStop) -> Goal:
    vehicle, outset = situation.vehicle, situation.outset
    here = stop.place == outset.place
    is_full = outset.charge_wh >= vehicle.robot.capacity_wh - FULL_WITHIN_WH
    if here and outset.charge_wh >= stop.needed_wh:
        level_wh = max(stop.needed_wh, _top_up_level_wh(vehicle, stop.place))
        wants_more = isinstance(situation.goal, Recharge) and not is_full
        shared = vehicle.map.place(stop.place).charger_capacity is not None
        # Make room on a shared charger while the mission is far off.
        if shared and not wants_more and outset.charge_wh > level_wh + _usable_wh(vehicle, 0.01):
            return Stay(min(stop.end, _drained_at(vehicle, outset, level_wh)))
    return _recharge(situation, stop.place, stop.trip_s, stop.needed_wh, stop.end)


def _aside_wh(vehicle: Vehicle, charger: str) -> float:
    """To make room there and come back. With less, it would be urgent again as soon as it left."""
    is_open = vehicle.map.ways.is_open
    if is_open(charger):
        return 0.0
    route = find_route(vehicle.map, charger, is_open, vehicle.robot.speed_empty, None) or ()
    return 2 * vehicle.empty_wh(sum(hop.seconds for hop in route)) * vehicle.caution


def _recharge(
    situation: Situation, place: str, trip_s: float, needed_wh: float, until: float
) -> Recharge:
    vehicle, outset, robot = situation.vehicle, situation.outset, situation.vehicle.robot
    # The wait for the charger's place is no driving: counted so, a queue would make all urgent.
    driven_s = vehicle.unhindered[False].seconds(outset.place, place)
    charge_wh = outset.charge_wh - vehicle.empty_wh(driven_s)
    # Each urgency begins below one level and, once plugged in, lasts up to a higher one.
    levels: tuple[tuple[Urgency, float, float], ...] = (
        (
            2,
            robot.reserve_wh + vehicle.queue_wh * 0.6,
            vehicle.floor_wh + _aside_wh(vehicle, place),
        ),
        (1, needed_wh, needed_wh and needed_wh + _usable_wh(vehicle, HOLD_SHARE)),
        (0, inf, robot.capacity_wh),
    )
    so_far = situation.goal.urgency if isinstance(situation.goal, Recharge) else 0
    unmet = (
        (urgency, begins_wh, ends_wh)
        for urgency, begins_wh, ends_wh in levels
        if charge_wh < min(ends_wh, robot.capacity_wh) - FULL_WITHIN_WH
        and (charge_wh < begins_wh + FULL_WITHIN_WH or urgency <= so_far)
    )
    urgency, _, enough_wh = next(unmet, levels[-1])
    lacking_wh = max(min(enough_wh, robot.capacity_wh) - charge_wh, 0.0)
    enough_at = outset.at + trip_s + lacking_wh / robot.charge_w * SECONDS_PER_HOUR
    if situation.plugged:
        changes_at = enough_at
    else:
        lower = (begins_wh for each, begins_wh, _ in levels if each > urgency)
        changes_at = _drained_at(vehicle, outset, max(lower, default=inf))
    review_at = min(until, changes_at if changes_at > outset.at else inf)
    return Recharge(place, urgency, min(until, enough_at), review_at)
