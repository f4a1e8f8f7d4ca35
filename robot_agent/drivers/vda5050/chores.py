"""What a vehicle does where it stands, with no load at stake: charging, and waiting for a press."""

from collections.abc import Callable
from contextlib import suppress

from robot_agent.drivers.common_settings import filled
from robot_agent.drivers.interface import Failed, Leg, Step, Stop, Stopped
from robot_agent.drivers.vda5050.actions import written
from robot_agent.drivers.vda5050.dialects import Json
from robot_agent.drivers.vda5050.driving import Driving
from robot_agent.drivers.vda5050.orders import CHORE, new_id
from robot_agent.drivers.vda5050.settings import Action
from robot_agent.drivers.vda5050.state import State
from robot_agent.drivers.vda5050.vehicle import Vehicle

FULL_PERCENT = 99.0


def charge(vehicle: Vehicle, driving: Driving, step: Step) -> None:
    dialogue = vehicle.dialogue
    if not next(dialogue.states(step.stopping.is_set)).charging:
        driving.drive(Leg((step.place,)), step)
        _plug_in(vehicle, step)
    for state in dialogue.states(step.stopping.is_set):
        if step.stopping.is_set() or not state.charging:
            break
    vehicle.unplug()


def _plug_in(vehicle: Vehicle, step: Step) -> None:
    method, dialogue = vehicle.settings.charging, vehicle.dialogue
    if method == "node":
        _act_here(vehicle, Action(type="startCharging"), {}, step, lambda state: state.charging)
    elif method == "instant":
        dialogue.demand(
            "startCharging",
            lambda state, status: state.charging or status == "FINISHED" or bool(state.hold_up),
        )
    else:
        for state in dialogue.states(step.stopping.is_set, "the vehicle did not begin to charge"):
            if state.charging or (state.charge_percent or 0) >= FULL_PERCENT:
                break
            if step.stopping.is_set():
                break


def await_press(vehicle: Vehicle, stop: Stop, step: Step, warn: Callable[[str], None]) -> None:
    if button := vehicle.settings.button:
        try:
            _act_here(vehicle, button, filled(button.parameters, stop.mission, stop.place), step)
        except Failed as failure:
            # The person can still confirm through the auctioneer.
            warn(f"its button is out of use: {failure}")
        else:
            return
    vehicle.clock.dwell(float("inf"), step)


def _act_here(
    vehicle: Vehicle,
    action: Action,
    parameters: Json,
    step: Step,
    is_met: Callable[[State], bool] = lambda _: False,
) -> None:
    history, order_id = vehicle.history, ""
    while not order_id:
        if (state := vehicle.when_ready(step)).is_busy:
            vehicle.dialogue.cancel()
            continue
        way = vehicle.geography.by_nodes([step.place])
        here = vehicle.lead_in(vehicle.entry(state, way)[0], state)
        order = vehicle.writer(state, step.place).write(new_id(CHORE), here, way)
        name = f"{order.id}-0"
        order.nodes[-1]["actions"] += [written(action.type, name, action.blocking, parameters)]
        order_id = order.id if vehicle.dialogue.submit(order.message(), step) else ""
    for state in vehicle.dialogue.states(step.stopping.is_set):
        if history.status_of(name) == "FINISHED" or is_met(state):
            return
        if (failure := history.failure_of(name)) or state.order_id != order_id:
            raise Failed(failure or "the vehicle dropped its order")
        if step.stopping.is_set():
            with suppress(Failed):
                vehicle.dialogue.cancel()
            raise Stopped
