"""The order that a vehicle is driving, which updates may extend from one leg into the next."""

from collections.abc import Sequence
from math import inf

from robot_agent.drivers.interface import Failed, Leg
from robot_agent.drivers.vda5050.orders import Order
from robot_agent.drivers.vda5050.state import State
from robot_agent.drivers.vda5050.vehicle import Vehicle

MOST_UPDATE_COPIES = 5


class Course:
    def __init__(self, vehicle: Vehicle, order: Order, state: State) -> None:
        self.order = order
        self._vehicle, self._history = vehicle, vehicle.history
        self._breaks, self._takeovers = vehicle.history.breaks, vehicle.history.takeovers
        self._was_loaded = bool(vehicle.loads(state))
        self._old_errors = {error.kind for error in state.errors}
        # The node that an update begins with, until the vehicle shows that it has that update.
        self._stitch: int | None = None
        self._copies, self._sent_at = 0, -inf

    @property
    def awaits_update(self) -> bool:
        return self._stitch is not None

    def is_on(self, state: State) -> bool:
        """Whether the vehicle has this order, and nothing has made it drop it."""
        return state.order_id == self.order.id and self._breaks == self._history.breaks

    def has_passed_last_node(self, state: State) -> bool:
        """Whether the node that it names is one of this order, and not left over from another."""
        nodes = {(node["nodeId"], node["sequenceId"]) for node in self.order.nodes}
        return self.is_on(state) and (state.last_node_id, state.last_node_sequence_id) in nodes

    def failure(self, state: State) -> str | None:
        if state.order_id != self.order.id:
            return None
        for error in state.errors:
            if error.level == "CRITICAL" and error.kind not in self._old_errors:
                return f"the vehicle reports {error}"
        # An order that is cleared fails all its actions, and is simply given again.
        names = self.order.action_ids if state.is_busy and self.is_on(state) else ()
        return next(filter(None, map(self._history.failure_of, names)), None)

    def confirms_update(self, state: State) -> bool:
        """True once for each. Some vehicles take an update, and never say its id."""
        if self._stitch is None or state.order_id != self.order.id:
            return False
        furthest = max(state.last_sequence_id, state.last_node_sequence_id or 0)
        if state.order_update_id == self.order.update_id or furthest > 2 * self._stitch:
            self._stitch = None
        return self._stitch is None

    def extend(self, state: State, legs: Sequence[Leg]) -> None:
        """Release whatever of these legs the order does not have yet."""
        vehicle, order, now = self._vehicle, self.order, self._vehicle.clock.now()
        # Vehicles differ on whether they repeat the actions of the node that an update begins with.
        if self._stitch is None and not order.nodes[-1]["actions"]:
            geography = vehicle.geography
            way = geography.by_nodes([place for leg in legs for place in leg.places])
            ends = (n for n, place in enumerate(way) if geography.node_id(place) == order.end)
            more = vehicle.fitting(way[max(ends, default=len(way)) :], len(state.nodes_left))
            if len(more) > 1:
                self._stitch, self._copies, self._sent_at = len(order.nodes) - 1, 0, -inf
                order.update_id += 1
                links = [link for leg in legs for link in leg.links]
                vehicle.writer(state, legs[-1].target, links).extend(order, more)
        if self._stitch is None or self._copies == MOST_UPDATE_COPIES or self._is_in_flight:
            return
        if vehicle.link.send_order(order.message(self._stitch)):
            self._copies, self._sent_at = self._copies + 1, now

    @property
    def _is_in_flight(self) -> bool:
        return self._vehicle.clock.now() - self._sent_at < self._vehicle.settings.timeouts.resend_s

    def is_over(self, state: State, idle_s: float) -> bool:
        """The parts of a state may lag behind each other, and an update may be on its way."""
        if self.awaits_update and self._is_in_flight:
            return False
        return self._is_through(state) or idle_s >= self._vehicle.settings.timeouts.resend_s

    def _is_through(self, state: State) -> bool:
        ends = self.order.nodes[-1], self.order.nodes[-1 if self._stitch is None else self._stitch]
        return any(state.last_node_id == node["nodeId"] for node in ends)

    def why_dropped(self, state: State, leg: Leg) -> str | None:
        """None if the order was driven to its end. Fails if the leg must not be ordered again."""
        vehicle, history = self._vehicle, self._history
        if self.is_on(state):
            if self._is_through(state):
                return None
            words = f", which reports {state.errors[-1]}" if state.errors else ""
            raise Failed(f"the order ended short of {leg.end}: cancelled on the vehicle{words}")
        cause = "the vehicle dropped its order: it restarted, or took another"
        if history.takeovers != self._takeovers:
            cause = f"the vehicle was in {history.takeover_mode} mode"
        if leg.loads and self._was_loaded and vehicle.loads(state) == ():
            raise Failed(f"{cause}, and it no longer reports its load")
        here, geography = vehicle.locate(state), vehicle.geography
        if here is None or geography.joins(here, geography.by_nodes(leg.places)) is None:
            raise Failed(f"{cause}, and it is now {vehicle.where(here)}, off its way")
        return cause
