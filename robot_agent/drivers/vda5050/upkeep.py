"""Between steps: cancelling the orders that no step waits for, and an operator's `restore`."""

from collections import Counter
from contextlib import suppress

from robot_agent.drivers.interface import Failed, Step
from robot_agent.drivers.vda5050.orders import CHORE, new_id, purpose_of
from robot_agent.drivers.vda5050.state import ENDED, State
from robot_agent.drivers.vda5050.vehicle import Vehicle
from robot_agent.drivers.vda5050.vehicle_link import instant_action

# In `resend_s`: the agent's time to give the step that an order of ours belongs to.
ORPHAN_AFTER = 2


class Upkeep:
    def __init__(self, vehicle: Vehicle) -> None:
        self._vehicle, self._dialogue = vehicle, vehicle.dialogue
        self.stepped_at = vehicle.clock.now()
        self._restore_by = 0.0

    def restore(self) -> None:
        """What is safe in mid-step is done at once, and the rest when no step is under way."""
        link, state = self._vehicle.link, self._vehicle.link.latest
        self._restore_by = link.clock.now() + self._dialogue.timeouts.answer_s
        if isinstance(state, str):
            wake = "stopHibernation" if "HIBERNATING" in state else "stateRequest"
            link.send_instant(instant_action(wake, "NONE"))
            return
        if self._vehicle.settings.capabilities and link.factsheet is None:
            link.send_instant(instant_action("factsheetRequest", "NONE"))
        if state.paused:
            link.send_instant(instant_action("stopPause"))
        for action in state.actions.values():
            if action.status == "RETRIABLE":
                link.send_instant(instant_action("retry", actionId=action.id))

    def tend(self) -> None:
        """No step runs meanwhile."""
        vehicle, state, now = self._vehicle, self._vehicle.link.latest, self._vehicle.clock.now()
        if isinstance(state, str) or not vehicle.link.allows("cancelOrder"):
            return
        with suppress(Failed):
            if now < self._restore_by:
                self._restore_by = 0.0
                self._clear(state)
            elif self._is_orphan(state, now):
                self.stepped_at = now
                self._dialogue.cancel()

    def _is_orphan(self, state: State, now: float) -> bool:
        vehicle = self._vehicle
        if (
            not state.is_busy
            or now - self.stepped_at < ORPHAN_AFTER * self._dialogue.timeouts.resend_s
        ):
            return False
        is_ours = purpose_of(state.order_id) or state.order_id == vehicle.abandoned
        return bool(is_ours) and not vehicle.geography.is_in_a_way(state)

    def _clear(self, state: State) -> None:
        """Vehicles drop an error on `cancelOrder`, on their next order, or never."""
        vehicle = self._vehicle
        if state.loads and not vehicle.context.loads:
            vehicle.phantom_loads = Counter(state.loads)
        is_stuck = state.is_busy and not (
            purpose_of(state.order_id) and vehicle.geography.is_in_a_way(state)
        )
        if state.fatal_error or is_stuck:
            # Not every vehicle lists a cancellation that found no order.
            answer_at = vehicle.clock.now() + self._dialogue.timeouts.resend_s
            state = self._dialogue.demand(
                "cancelOrder",
                lambda state, status: (
                    not state.is_busy and (status in ENDED or vehicle.clock.now() > answer_at)
                ),
            )
        if state.fatal_error and not state.is_busy and self._takes_an_order(state):
            vehicle.history.overlook_errors()

    def _takes_an_order(self, state: State) -> bool:
        """One with a single node, where it stands."""
        vehicle = self._vehicle
        if (here := vehicle.locate(state)) is None:
            return False
        order = vehicle.writer(state, here.place).write(new_id(CHORE), here, [here.place])
        del order.nodes[1:], order.edges[:]
        return self._dialogue.submit(order.message(), Step(order.id, here.place, 0.0))
