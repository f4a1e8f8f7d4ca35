"""Telling the agent of the vehicle's place, battery, loads and health, at all times."""

import threading
from collections import Counter
from math import inf
from typing import Any

from robot_agent.drivers.reporting import charge_wh, settings_fault
from robot_agent.drivers.vda5050.alarms import Alarms
from robot_agent.drivers.vda5050.orders import purpose_of
from robot_agent.drivers.vda5050.state import State
from robot_agent.drivers.vda5050.vehicle import Vehicle


class StateReporter:
    def __init__(self, vehicle: Vehicle) -> None:
        self._vehicle, self._context, self._settings = vehicle, vehicle.context, vehicle.settings
        self.alarms = Alarms(vehicle)
        self._lock = threading.RLock()
        self._step: str | None = None
        self._reported: State | None = None
        self._told: dict[str, Any] = {}
        self._is_lost = False
        self._online_at, self._empty_at = -inf, vehicle.clock.now()

    def turn_to(self, step: str | None) -> None:
        """The agent hears where a step left the vehicle, and in what state, before its end."""
        with self._lock:
            if self._step == "stop":
                self._empty_at = self._vehicle.clock.now()
            self._step, self._reported, self.alarms.of_step = step, None, []
            self.report()

    def report(self) -> None:
        with self._lock:
            latest, now = self._vehicle.link.latest, self._vehicle.clock.now()
            # A fault is the robot's, and only as a warning is it in its missions' stories too.
            hold_up = self._context.loads and isinstance(latest, State) and latest.hold_up
            self._tell(warnings=self.alarms.current(latest) + ([hold_up] if hold_up else []))
            if isinstance(latest, str):
                # A lift ride must not cost the robot its queue.
                if not self._step or now - self._online_at > self._settings.timeouts.offline_s:
                    self._context.report_fault(latest)
                return
            self._online_at = now
            self._vehicle.phantom_loads = self._vehicle.phantom_loads & Counter(latest.loads or ())
            if latest is not self._reported:
                self._report_state(latest)
            self._tell(loads=self._missions_aboard(latest), capabilities=self._capabilities())
            self._context.report_fault(self._fault(latest, now))

    def _tell(self, **facts: Any) -> None:
        if news := {k: v for k, v in facts.items() if v is not None and v != self._told.get(k)}:
            self._told |= news
            self._context.report(**news)

    def _report_state(self, state: State) -> None:
        self._reported, vehicle, geography = state, self._vehicle, self._vehicle.geography
        passed = geography.place_of(state.last_node_id, vehicle.place)
        if state.is_busy:
            # Until it has taken its first node, a vehicle names the last one of its former order.
            if passed and state.last_node_id not in state.nodes_left:
                vehicle.place = passed
            self._is_lost = False
        elif here := vehicle.locate(state):
            vehicle.place = geography.resting_place(here, passed or vehicle.place)
            self._is_lost = False
        else:
            self._is_lost = True
        self._context.report(
            place=vehicle.place or None, charge_wh=charge_wh(self._context, state.charge_percent)
        )

    def _missions_aboard(self, state: State) -> list[str] | None:
        """A vehicle may give loads ids of its own, or none; then only their number tells."""
        loads, record = self._vehicle.loads(state), self._context.loads
        if loads is None:
            return list(record) if "loads" in self._told else None
        unnamed = [name for name in record if name not in loads]
        ours = {*record, *self._vehicle.missions}
        return [
            name if name in ours else unnamed.pop(0) if unnamed else f"load {n} ({name or 'no id'})"
            for n, name in enumerate(loads, 1)
        ]

    def _capabilities(self) -> set[str] | None:
        factsheet, needs = self._vehicle.link.factsheet, self._settings.capabilities
        if not (needs and factsheet):
            return None
        fixed = set(self._context.robot.capabilities) - needs.keys()
        return fixed | {name for name, action in needs.items() if action in factsheet.actions}

    def _fault(self, state: State, now: float) -> str | None:
        vehicle = self._vehicle
        if self._step == "stop" or self._context.loads or not vehicle.loads(state):
            self._empty_at = now
        if state.hold_up:
            return state.hold_up
        if state.is_busy and not (self._step == "stop" or purpose_of(state.order_id)):
            return f"the vehicle is busy with the order {state.order_id[:80]!r}"
        # The record follows the end of a stop by a moment, and so may the vehicle's own list.
        if now - self._empty_at > self._settings.timeouts.resend_s:
            return "the vehicle still carries a load; take it off"
        if self._settings.capabilities and vehicle.link.factsheet is None:
            return "the vehicle has sent no factsheet, which `capabilities` needs"
        if state.charge_percent is None and self._context.robot.battery_wh:
            return "the vehicle's state has no usable batteryCharge, which battery_wh needs"
        if self._is_lost:
            return why_lost(state)
        return settings_fault(self._context, self._settings.places)


def why_lost(state: State) -> str:
    position = state.position
    if position is None:
        return f"the vehicle's last node, {state.last_node_id[:80]!r}, is no place of the site"
    if not position.is_known:
        return "the vehicle does not know its position"
    return (
        f"the vehicle is off the site's map, at ({position.x:.0f}, {position.y:.0f}) on "
        f"{position.map_id[:80]!r}; move it, or set map_id or floors"
    )
