"""Asking things of the vehicle over a link that loses messages, and waiting for its answer."""

import time
from collections.abc import Callable, Iterator
from math import inf

from robot_agent.drivers.interface import Failed, Step, Stopped
from robot_agent.drivers.vda5050.orders import Leg
from robot_agent.drivers.vda5050.settings import Timeouts
from robot_agent.drivers.vda5050.state import ENDED, State
from robot_agent.drivers.vda5050.vehicle_link import Json, VehicleLink, instant_action

# How soon a request to stop is noticed when the vehicle says nothing.
TICK_S = 0.1


class Refused(Failed):
    """The vehicle has surely not taken the order."""


class Dialogue:
    def __init__(self, link: VehicleLink, timeouts: Timeouts) -> None:
        self._link = link
        self._timeouts = timeouts

    def states(self, overdue: str | None = None) -> Iterator[State]:
        """The latest state, at each change and each tick; nothing while the vehicle is offline.

        With `overdue`, fails with that reason after `answer_s`. Time offline has its own limit.
        """
        latest: State | str | None = None
        online_s = offline_s = 0.0
        while True:
            began = time.monotonic()
            latest = self._link.wait(latest, TICK_S)
            # A pause of this process is not the vehicle's delay.
            waited_s = min(time.monotonic() - began, 10 * TICK_S)
            if isinstance(latest, State):
                yield latest
                online_s, offline_s = online_s + waited_s, 0.0
                if overdue and online_s > self._timeouts.answer_s:
                    hint = f"; its last error is {latest.errors[-1]}" if latest.errors else ""
                    raise Failed(f"{overdue} within {self._timeouts.answer_s:g} s{hint}")
            elif (offline_s := offline_s + waited_s) > self._timeouts.offline_s:
                raise Failed(latest)

    def _paced(self) -> Callable[[], bool]:
        """True at first, and then once in each `resend_s`."""
        due_at = -inf

        def is_due() -> bool:
            nonlocal due_at
            if time.monotonic() < due_at:
                return False
            due_at = time.monotonic() + self._timeouts.resend_s
            return True

        return is_due

    def demand(self, action_type: str, is_met: Callable[[State, str | None], bool]) -> State:
        """Send an instant action until `is_met` holds of the state and the action's status."""
        action, is_due, heard = instant_action(action_type), self._paced(), False
        states = self.states(f"the vehicle did not complete {action_type}")
        while True:
            state = next(states)
            status = state.status_of(action["actionId"])
            if is_met(state, status):
                return state
            if failure := state.failure_of(action["actionId"]):
                raise Failed(failure)
            heard = heard or status is not None
            if not heard and is_due():
                self._link.send_instant(action)

    def cancel(self) -> State:
        return self.demand(
            "cancelOrder", lambda state, status: not state.is_busy and status in (None, *ENDED)
        )

    def submit(self, order: Json, step: Step) -> None:
        """Orders are not acknowledged, so it is sent until the state names it."""
        order_id, is_due, copies = order["orderId"], self._paced(), 0
        for state in self.states("the vehicle did not take the order"):
            if (state.order_id, state.order_update_id) == (order_id, order["orderUpdateId"]):
                return
            if error := next((each for each in state.errors if each.concerns(order_id)), None):
                # Of several copies, one that is still on its way might yet be taken.
                raise (Failed if copies > 1 else Refused)(f"the vehicle refused the order: {error}")
            if step.stopping.is_set():
                if copies and self._fresh_state().order_id == order_id:
                    return
                raise Stopped
            if is_due():
                self._link.send_order(order)
                copies += 1

    def _fresh_state(self) -> State:
        """One that the vehicle sent after it had read all that came before this request."""
        return self.demand("stateRequest", lambda _, status: status is not None)

    def follow(self, leg: Leg, node_id: str, step: Step, watch: Callable[[State], None]) -> None:
        """Returns once the vehicle is at the leg's end, with every action there finished."""

        def is_done(state: State) -> bool:
            there = (state.order_id, state.last_node_id) == (leg.order_id, node_id)
            finished = all(state.status_of(name) == "FINISHED" for name in leg.action_ids)
            return there and finished and not state.is_busy

        busy_at = time.monotonic()
        for state in self.states():
            if is_done(state):
                return
            if state.order_id != leg.order_id:
                raise Failed("the vehicle dropped its order: it restarted, or took another")
            failure = _failure(leg, state)
            if failure or step.stopping.is_set():
                if is_done(self._cancel_after(failure)):
                    return
                raise Failed(failure) if failure else Stopped
            # The parts of a state may lag behind each other for a moment.
            if state.is_busy:
                busy_at = time.monotonic()
            elif time.monotonic() - busy_at > self._timeouts.resend_s:
                raise Failed(f"the order ended short of {leg.place}: cancelled on the vehicle")
            watch(state)

    def _cancel_after(self, failure: str | None) -> State:
        try:
            return self.cancel()
        except Failed as uncancelled:
            raise Failed("; ".join(filter(None, (failure, str(uncancelled))))) from None


def _failure(leg: Leg, state: State) -> str | None:
    if state.fatal_error:
        return f"the vehicle reports {state.fatal_error}"
    return next(filter(None, map(state.failure_of, leg.action_ids)), None)
