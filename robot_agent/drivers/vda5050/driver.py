"""The agent's steps, as orders and instant actions."""

import threading
from collections.abc import Callable
from itertools import pairwise

from common.errors import InputError
from common.model.units import MAX_AMOUNT
from robot_agent.drivers.interface import Context, Driver, Failed, Mission, Step, Stopped
from robot_agent.drivers.vda5050.broker import new_client
from robot_agent.drivers.vda5050.dialogue import Dialogue, Refused
from robot_agent.drivers.vda5050.orders import Leg, OrderWriter, legs_of
from robot_agent.drivers.vda5050.settings import read_settings
from robot_agent.drivers.vda5050.state import State
from robot_agent.drivers.vda5050.state_reporter import StateReporter
from robot_agent.drivers.vda5050.vehicle_link import Json, VehicleLink

FULL_PERCENT = 99.0


class Vda5050Driver(Driver):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        if (path := context.settings_file) is None:
            raise InputError("--driver vda5050 needs --driver-config, to name the broker")
        self._settings = settings = read_settings(context.settings, path, context.robot_id)
        client = new_client(settings.broker, path.parent)
        self._link = VehicleLink(client, settings, settings.serial_number or context.robot_id)
        self._dialogue = Dialogue(self._link, settings.timeouts)
        self._reporter = StateReporter(context, self._link, settings)
        self._closing = threading.Event()

    def open(self) -> None:
        """Returns at once, with a fault that the first good state clears."""
        self._reporter.report()
        self._link.start()
        threading.Thread(target=self._reporter.watch, args=[self._closing], daemon=True).start()

    def close(self) -> None:
        self._closing.set()
        self._link.close()

    def go_to(self, place: str, step: Step) -> None:
        with self._reporter.during("trip"):
            self._run(Leg(step.id, place), step)

    def carry_out(self, mission: Mission, step: Step) -> None:
        legs = legs_of(mission, step.id, self._settings)
        with self._reporter.during("mission"):
            try:
                self._submit(legs[0], step)
            except Refused as refusal:
                raise Failed(str(refusal), nothing_on_board=True) from None
            self._see_through(mission, legs, 0, step)

    def resume(self, mission: Mission, step: Step) -> None:
        legs = legs_of(mission, step.id, self._settings)
        with self._reporter.during("mission"):
            order_ids, current = [leg.order_id for leg in legs], next(self._dialogue.states())
            if current.order_id not in order_ids:
                raise Failed("the agent restarted, and the vehicle has no order of this mission")
            self._see_through(mission, legs, order_ids.index(current.order_id), step)

    def _see_through(self, mission: Mission, legs: list[Leg], taken: int, step: Step) -> None:
        """The vehicle already has the leg numbered `taken`."""
        for number in range(taken, len(legs)):
            if number > taken:
                self._submit(legs[number], step)
            try:
                self._follow(legs[number], step, self._estimator(mission, legs[number:], legs))
            except Failed as failure:
                failure.nothing_on_board = number == 0 and self._surely_empty(legs[0])
                raise
            dwells = number == 0 and self._settings.work_for(mission).dwell
            if dwells and step.stopping.wait(mission.service_s / self.context.speed):
                raise Stopped

    def _surely_empty(self, pick: Leg) -> bool:
        state = self._link.latest
        if isinstance(state, str) or state.is_busy or state.loads != () or not pick.actions:
            return False
        return all(state.status_of(name) == "FAILED" for name in pick.action_ids)

    def _estimator(
        self, mission: Mission, ahead: list[Leg], legs: list[Leg]
    ) -> Callable[[State], None]:
        """At each node: the trips still to make, and the service time's share of actions to do."""
        actions = sum(len(leg.actions) for leg in legs)
        share = sum(len(leg.actions) for leg in ahead) / actions if actions else ahead == legs
        last_node = None

        def estimate(state: State) -> None:
            nonlocal last_node
            place = self._reporter.geography.place_of(state.last_node_id)
            if place and state.last_node_id != last_node:
                last_node, vehicle = state.last_node_id, self.context.vehicle
                places = [place, *(leg.place for leg in ahead if leg.place in vehicle.map.index)]
                trips_s = sum(vehicle.loaded.seconds(*trip) for trip in pairwise(places))
                if trips_s < MAX_AMOUNT:
                    self.context.report(remaining_s=trips_s + share * mission.service_s)

        return estimate

    def charge(self, step: Step) -> None:
        with self._reporter.during("trip"):
            self._plug_in(step)
            for state in self._dialogue.states():
                if step.stopping.is_set() or not state.battery_state.charging:
                    break
            self._unplug()

    def _plug_in(self, step: Step) -> None:
        state, method = next(self._dialogue.states()), self._settings.charging
        if state.battery_state.charging:
            return
        here = self._reporter.locate(state)
        if method == "node":
            self._run(_acting(step, "startCharging"), step)
        elif here is None or here.position or here.place != step.place:
            self._run(Leg(step.id, step.place), step)
        if method == "instant":
            self._dialogue.demand(
                "startCharging",
                lambda state, status: state.battery_state.charging or status == "FINISHED",
            )
        elif method == "automatic":
            for state in self._dialogue.states("the vehicle did not begin to charge"):
                full = state.battery_state.battery_charge >= FULL_PERCENT
                if full or state.battery_state.charging or step.stopping.is_set():
                    break

    def _unplug(self) -> None:
        if self._settings.charging != "automatic":
            self._dialogue.demand("stopCharging", lambda state, _: not state.battery_state.charging)

    def _run(self, leg: Leg, step: Step) -> None:
        self._submit(leg, step)
        self._follow(leg, step, lambda _: None)

    def _follow(self, leg: Leg, step: Step, watch: Callable[[State], None]) -> None:
        self._dialogue.follow(leg, self._reporter.geography.node_id(leg.place), step, watch)

    def _submit(self, leg: Leg, step: Step) -> None:
        try:
            order = self._order(leg, self._when_ready(step))
        except Failed as failure:
            raise Refused(str(failure)) from None
        self._dialogue.submit(order, step)

    def _when_ready(self, step: Step) -> State:
        """A pause, an emergency stop or someone in the way is waited out, as in mid-order."""
        self._unplug()
        states = self._dialogue.states()
        while True:
            state = next(states)
            if step.stopping.is_set():
                raise Stopped
            if state.fatal_error or state.is_busy:
                raise Failed(state.hold_up or f"the vehicle is busy with {state.order_id!r}")
            if not (state.hold_up or state.safety_state.field_violation):
                return state

    def _order(self, leg: Leg, state: State) -> Json:
        geography, vehicle = self._reporter.geography, self.context.vehicle
        here = self._reporter.locate(state)
        if here is None or leg.place not in vehicle.map.index:
            raise Failed(f"the vehicle, or {leg.place}, is off the site's map")
        router = vehicle.loaded if leg.loaded else vehicle.empty
        way = geography.way(here, leg.place, router, vehicle.robot.speed_empty)
        if not way:
            raise Failed(f"no path from {here.place} to {leg.place}")
        deviation = dict.fromkeys(self._link.deviation_keys, self._settings.deviation_m)
        return OrderWriter(geography, state, deviation).write(leg, here, way)


def _acting(step: Step, action_type: str) -> Leg:
    action = {"actionType": action_type, "actionId": f"{step.id}-0", "blockingType": "HARD"}
    return Leg(step.id, step.place, (action,))
