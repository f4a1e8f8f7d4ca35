"""Driving a leg. What to send follows from the latest state, so any gap mends itself."""

from math import inf

from robot_agent.drivers.interface import Failed, Leg, Step, Stopped
from robot_agent.drivers.reporting import report_time_left
from robot_agent.drivers.vda5050.course import Course
from robot_agent.drivers.vda5050.orders import TRIP, new_id, purpose_of
from robot_agent.drivers.vda5050.state import State
from robot_agent.drivers.vda5050.vehicle import Vehicle

# After so many updates in a row have come to nothing, the vehicle gets an order for each leg,
# until its link next comes back: that may have been what lost them.
MOST_MISSED_UPDATES = 3
# How often one leg is ordered again for a vehicle that restarts or is driven by hand.
MOST_DROPS = 5


class Driving:
    def __init__(self, vehicle: Vehicle) -> None:
        self._vehicle, self._dialogue, self._clock = vehicle, vehicle.dialogue, vehicle.clock
        self._course: Course | None = None
        self._missed_updates = self._arrivals = 0

    def drive(self, leg: Leg, step: Step) -> None:
        if self._arrivals != self._vehicle.link.arrivals:
            self._missed_updates, self._arrivals = 0, self._vehicle.link.arrivals
        try:
            self._drive(leg, step)
        except (Failed, Stopped):
            self._course = None
            raise
        if not step.onward:
            self._course = None

    def _drive(self, leg: Leg, step: Step) -> None:
        way = self._vehicle.geography.by_nodes(leg.places)
        busy_at, drops, patient, timed = self._clock.now(), 0, False, None
        for state in self._dialogue.states(step.stopping.is_set):
            if self._course and self._course.confirms_update(state):
                self._missed_updates = 0
            if self._has_arrived(state, leg, way, step) or self._breaks_off(state, leg, way, step):
                return
            course = self._course
            if state.is_busy:
                busy_at = self._clock.now()
                self._keep_on_course(state, leg, way, step)
                if timed != (timed := (state.last_node_id, state.wants_more_base)):
                    self._report_time_left(state, way, leg)
            elif state.hold_up or (
                course and not course.is_over(state, self._clock.now() - busy_at)
            ):
                continue
            elif course:
                self._course, cause = None, course.why_dropped(state, leg)
                self._missed_updates += course.awaits_update and not cause
                if (drops := drops + bool(cause)) > MOST_DROPS:
                    raise Failed(f"{cause}, time after time")
            else:
                patient = not self._set_off(leg, way, step, patient)
                busy_at = self._clock.now()

    def _breaks_off(self, state: State, leg: Leg, way: list[str], step: Step) -> bool:
        """Raises unless there is no need to, or, with True, it has arrived as it was stopped."""
        failure = self._course.failure(state) if self._course else None
        if state.fatal_error:
            failure = f"the vehicle reports {state.fatal_error}"
        if not (failure or step.stopping.is_set()):
            return False
        if state.is_busy and purpose_of(state.order_id):
            state = self._dialogue.halt(failure)
        if failure:
            raise Failed(failure)
        if self._has_arrived(state, leg, way, step):
            return True
        raise Stopped

    def _beyond(self, leg: Leg, step: Step) -> list[str]:
        geography = self._vehicle.geography
        onward = [place for each in step.onward for place in each.places[1:]]
        known = (name for name in (*onward, *leg.ahead) if name in geography.map.index)
        return geography.by_nodes([leg.end, *known])

    def _has_arrived(self, state: State, leg: Leg, way: list[str], step: Step) -> bool:
        """Or has run on, by an update of this run of the agent or of the last."""
        geography = self._vehicle.geography
        beyond = [way[-1], *(place for place in self._beyond(leg, step) if place not in way)]
        has_passed = state.last_node_id in map(geography.node_id, beyond)
        if state.is_busy:
            runs_on = bool(state.nodes_left) and geography.node_id(leg.end) not in state.nodes_left
            return purpose_of(state.order_id) == TRIP and has_passed and runs_on
        if has_passed and self._course and self._course.has_passed_last_node(state):
            return True
        here = self._vehicle.locate(state)
        if here is None or here.position is None:
            return here is not None and geography.joins(here, beyond) is not None
        return here.link is not None and {here.link.start, here.link.end} <= set(beyond)

    def _keep_on_course(self, state: State, leg: Leg, way: list[str], step: Step) -> None:
        geography, course = self._vehicle.geography, self._course
        planned = set(map(geography.node_id, [*way, *self._beyond(leg, step)]))
        if course and state.order_id == course.order.id and set(state.nodes_left[1:]) <= planned:
            heeded = self._missed_updates < MOST_MISSED_UPDATES
            if self._vehicle.settings.order_updates and heeded and not state.is_hindered:
                course.extend(state, [leg, *step.onward])
        elif purpose_of(state.order_id) == TRIP and set(state.nodes_left) <= planned:
            return
        elif purpose_of(state.order_id) and not geography.is_in_a_way(state):
            self._course = None
            self._dialogue.cancel()

    def _set_off(self, leg: Leg, way: list[str], step: Step, patient: bool) -> bool:
        """False if the order came to nothing."""
        vehicle = self._vehicle
        state = vehicle.when_ready(step, patient=patient)
        if state.is_busy or self._has_arrived(state, leg, way, step):
            return True
        here, first = vehicle.entry(state, way)
        near = vehicle.fitting(way[first:], here.position is not None)
        order = vehicle.writer(state, leg.target, leg.links).write(new_id(TRIP), here, near)
        course = Course(vehicle, order, state)
        if self._dialogue.submit(order.message(), step):
            self._course = course
        return self._course is course

    def _report_time_left(self, state: State, way: list[str], leg: Leg) -> None:
        vehicle = self._vehicle
        place, context = vehicle.geography.place_of(state.last_node_id), vehicle.context
        if place in way:
            # The agent clears the next leg once no more than the notice is left.
            most_s = vehicle.settings.notice_s * context.speed if state.wants_more_base else inf
            report_time_left(context, leg, way[way.index(place) :], most_s)
