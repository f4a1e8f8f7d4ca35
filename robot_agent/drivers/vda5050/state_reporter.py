"""Telling the agent of the vehicle's place, battery, capabilities and health, at all times."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

from common.errors import unknown_name
from robot_agent.drivers.interface import Context
from robot_agent.drivers.vda5050.geography import Geography, Whereabouts
from robot_agent.drivers.vda5050.settings import Settings
from robot_agent.drivers.vda5050.state import Factsheet, State
from robot_agent.drivers.vda5050.vehicle_link import VehicleLink, instant_action

TICK_S = 0.25
Occupation = Literal["idle", "trip", "mission"]


class StateReporter:
    def __init__(self, context: Context, link: VehicleLink, settings: Settings) -> None:
        self._context = context
        self._link = link
        self._settings = settings
        self._lock = threading.RLock()
        self._occupation: Occupation = "idle"
        self._geography: Geography | None = None
        self._reported: State | None = None
        self._factsheet: Factsheet | None = None
        self._place = ""
        self._is_lost = False

    @property
    def geography(self) -> Geography:
        """Only its routers are bound to one thread, and a geography uses none."""
        with self._lock:
            site_map = self._context.map
            if self._geography is None or self._geography.map.layout is not site_map.layout:
                self._geography = Geography(site_map, self._settings)
            return self._geography

    def locate(self, state: State) -> Whereabouts | None:
        with self._lock:
            return self.geography.locate(state, self._place or self._context.robot.place)

    def watch(self, closing: threading.Event) -> None:
        timeouts, asked_at = self._settings.timeouts, 0.0
        latest: State | str | None = None
        while not closing.is_set():
            latest, now = self._link.wait(latest, TICK_S), time.monotonic()
            self.report()
            quiet = isinstance(latest, str) or now - self._link.heard_at > timeouts.silence_s / 3
            if now - asked_at < timeouts.resend_s:
                continue
            if quiet:
                self._link.send_instant(instant_action("stateRequest", "NONE"))
                asked_at = now
            elif self._settings.capabilities and self._link.factsheet is None:
                self._link.send_instant(instant_action("factsheetRequest", "NONE"))
                asked_at = now

    @contextmanager
    def during(self, occupation: Occupation) -> Iterator[None]:
        """The agent hears where the step left the vehicle, and in what state, before its end."""
        self._turn_to(occupation)
        try:
            yield
        finally:
            self._turn_to("idle")

    def _turn_to(self, occupation: Occupation) -> None:
        with self._lock:
            self._occupation, self._reported = occupation, None
            self.report()

    def report(self) -> None:
        with self._lock:
            latest = self._link.latest
            if isinstance(latest, str):
                # A step has its own patience: a lift ride must not cost the robot its queue.
                if self._occupation == "idle":
                    self._context.report_fault(latest)
                return
            if latest is not self._reported:
                self._report_state(latest)
            self._report_capabilities()
            self._context.report_fault(self._fault(latest))

    def _report_state(self, state: State) -> None:
        self._reported = state
        if state.is_busy:
            self._place = self.geography.place_of(state.last_node_id) or self._place
        else:
            here = self.locate(state)
            self._place, self._is_lost = here.place if here else self._place, here is None
        battery_wh = self._context.robot.battery_wh
        share = min(state.battery_state.battery_charge, 100.0) / 100
        self._context.report(place=self._place or None, charge_wh=battery_wh and battery_wh * share)

    def _report_capabilities(self) -> None:
        factsheet, needs = self._link.factsheet, self._settings.capabilities
        if needs and factsheet and factsheet != self._factsheet:
            self._factsheet = factsheet
            offered = {action.action_type for action in factsheet.protocol_features.agv_actions}
            fixed = set(self._context.robot.capabilities) - needs.keys()
            fitted = {name for name, action_type in needs.items() if action_type in offered}
            self._context.report(capabilities=fixed | fitted)

    def _fault(self, state: State) -> str | None:
        if state.hold_up:
            return state.hold_up
        if self._occupation == "idle" and state.is_busy:
            return f"the vehicle is busy with the order {state.order_id!r}"
        if self._occupation != "mission" and state.loads and not self._settings.works_while_loaded:
            return "the vehicle still carries a load; take it off"
        if self._settings.capabilities and self._factsheet is None:
            return "the vehicle has sent no factsheet, which `capabilities` needs"
        if self._occupation == "idle" and self._is_lost:
            return _lost(state)
        return self._misnamed_place()

    def _misnamed_place(self) -> str | None:
        index = self.geography.map.index
        name = next((name for name in self._settings.places if name not in index), None)
        return name and f"in its driver's settings: {unknown_name('place', name, index)}"


def _lost(state: State) -> str:
    position = state.agv_position
    if position is None:
        return f"the vehicle's last node, {state.last_node_id!r}, is no place of the site"
    if not position.position_initialized:
        return "the vehicle does not know its position"
    return (
        f"the vehicle is off the site's map, at ({position.x:.0f}, {position.y:.0f}) on "
        f"{position.map_id!r}; move it, or set map_id or floors"
    )
