"""What the driver's parts share: the link to one vehicle, and where that vehicle is."""

import threading
from collections import Counter, deque
from collections.abc import Callable, Sequence

from common.model.layout import Link
from robot_agent.drivers.interface import Context, Failed, Step, Stopped
from robot_agent.drivers.vda5050.dialogue import Dialogue
from robot_agent.drivers.vda5050.geography import Geography, Whereabouts
from robot_agent.drivers.vda5050.orders import OrderWriter
from robot_agent.drivers.vda5050.settings import Settings
from robot_agent.drivers.vda5050.state import State
from robot_agent.drivers.vda5050.vehicle_link import VehicleLink


class Vehicle:
    def __init__(
        self, context: Context, link: VehicleLink, settings: Settings, on_tick: Callable[[], None]
    ) -> None:
        self.context, self.link, self.settings = context, link, settings
        self.history, self.clock = link.history, link.clock
        self.dialogue = Dialogue(link, settings.timeouts, on_tick)
        # The place that the agent was last told.
        self.place = ""
        # The order of a stop that has failed. The vehicle may not have heard of that yet.
        self.abandoned = ""
        # Those that it has served of late, to tell their ids from its own.
        self.missions: deque[str] = deque(maxlen=100)
        # What it reports on board, and an operator has said is not there.
        self.phantom_loads: Counter[str] = Counter()
        self._lock = threading.Lock()
        self._geography: Geography | None = None

    @property
    def geography(self) -> Geography:
        """Only its routers are bound to one thread, and a geography uses none."""
        site_map = self.context.map
        with self._lock:
            if self._geography is None or self._geography.map.layout is not site_map.layout:
                self._geography = Geography(site_map, self.settings)
            return self._geography

    def locate(self, state: State) -> Whereabouts | None:
        return self.geography.locate(state, self.place or self.context.robot.place)

    def where(self, here: Whereabouts | None) -> str:
        if here is None:
            return "off the site's map"
        return f"{'near' if here.position else 'at'} {here.place}"

    def entry(self, state: State, way: Sequence[str]) -> tuple[Whereabouts, int]:
        """Where it is, and the first place of the way that is still before it."""
        here = self.locate(state)
        first = None if here is None else self.geography.joins(here, way)
        if here is None or first is None:
            mode = self.history.takeover_mode
            why = f" (it has been in {mode} mode)" if mode else ""
            raise Failed(f"the vehicle is {self.where(here)}, and not at {way[0]}{why}")
        return here, first

    def lead_in(self, here: Whereabouts, state: State) -> Whereabouts:
        """As if beside its place, so that the actions there are on an order's second node."""
        is_wanted = self.settings.lead_in and here.position is None
        return Whereabouts(here.place, state.position) if is_wanted else here

    def fitting(self, way: Sequence[str], held: int) -> Sequence[str]:
        """As much of it as a vehicle that holds so many nodes has room for."""
        most = self.link.factsheet.most_nodes if self.link.factsheet else 0
        return way[: max(max(most, 2) - held, 1)] if most > 0 else way

    def loads(self, state: State) -> tuple[str, ...] | None:
        """None if what it reports says nothing about missions."""
        if state.loads is None or self.settings.works_while_loaded or not self.settings.trust_loads:
            return None
        return tuple((Counter(state.loads) - self.phantom_loads).elements())

    def writer(self, state: State, target: str, links: Sequence[Link] = ()) -> OrderWriter:
        return OrderWriter(self.geography, self.settings, self.link.dialect, state, target, links)

    def when_ready(self, step: Step, *, patient: bool = True) -> State:
        """A pause, an emergency stop or manual driving is waited out, as in mid-order.

        So is someone in the way, if `patient`. Otherwise it may need the order to get clear.
        """
        states, began = self.dialogue.states(step.stopping.is_set), self.clock.now()
        while True:
            state = next(states)
            if step.stopping.is_set():
                raise Stopped
            if state.fatal_error:
                raise Failed(f"the vehicle reports {state.fatal_error}")
            waits = patient or self.clock.now() - began < self.settings.timeouts.resend_s
            if state.hold_up or (state.field_violation and waits):
                continue
            if not state.charging or self.settings.charging == "automatic":
                return state
            self.unplug()

    def unplug(self) -> None:
        """A vehicle in someone else's control is left plugged in, until its next order."""
        if self.settings.charging != "automatic":
            self.dialogue.demand(
                "stopCharging",
                lambda state, _: not (state.charging and self.link.allows("stopCharging")),
            )
