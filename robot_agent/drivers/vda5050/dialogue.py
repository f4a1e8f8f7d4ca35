"""Asking things of the vehicle over a link that loses messages, and waiting for its answer."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from math import inf

from robot_agent.drivers.clock import TICK_S
from robot_agent.drivers.interface import Failed, Step, Stopped
from robot_agent.drivers.vda5050.dialects import Json
from robot_agent.drivers.vda5050.settings import Timeouts
from robot_agent.drivers.vda5050.state import ENDED, State
from robot_agent.drivers.vda5050.vehicle_link import VehicleLink, instant_action


class Refused(Failed):
    """The vehicle has surely not taken the order."""


class Dialogue:
    def __init__(self, link: VehicleLink, timeouts: Timeouts, on_tick: Callable[[], None]) -> None:
        self.link, self.history, self.clock = link, link.history, link.clock
        self.timeouts = timeouts
        # The order that was last sent, and how many copies of it.
        self.copies: tuple[str, int] = ("", 0)
        self._on_tick = on_tick

    def states(self, is_pressed: Callable[[], bool], overdue: str = "") -> Iterator[State]:
        """The latest state, at each change and each tick; nothing while the vehicle is offline.

        A vehicle out of reach goes on with its work, so it is waited for until `lost_s`, or only
        `offline_s` once `is_pressed`. With `overdue`, fails with that reason after `answer_s`.
        """
        online_s = offline_s = 0.0
        while True:
            self._on_tick()
            latest = self.link.latest
            if isinstance(latest, State):
                yield latest
                if overdue and online_s > self.timeouts.answer_s:
                    why = latest.hold_up or (latest.errors and f"it reports {latest.errors[-1]}")
                    hint = f"; {why}" if why else ""
                    raise Failed(f"{overdue} within {self.timeouts.answer_s:g} s{hint}")
            elif offline_s > (self.timeouts.offline_s if is_pressed() else self.timeouts.lost_s):
                raise Failed(latest)
            began = self.clock.now()
            self.clock.rest(TICK_S)
            # A pause of this process is not the vehicle's delay.
            waited_s = min(self.clock.now() - began, 10 * TICK_S)
            if isinstance(latest, State):
                online_s, offline_s = online_s + waited_s, 0.0
            else:
                offline_s += waited_s

    def demand(
        self, action_type: str, is_met: Callable[[State, str | None], bool], **parameters: str
    ) -> State:
        """Send an instant action until `is_met` holds of the state and the action's status."""
        action, sent_at = instant_action(action_type, **parameters), -inf
        states = self.states(lambda: True, f"the vehicle did not complete {action_type}")
        while True:
            state = next(states)
            status = self.history.status_of(action["actionId"])
            if is_met(state, status):
                return state
            if failure := self.history.failure_of(action["actionId"]):
                raise Failed(failure)
            if status is None and self._is_due(sent_at) and self.link.send_instant(action):
                sent_at = self.clock.now()

    def _is_due(self, sent_at: float) -> bool:
        return self.clock.now() - sent_at >= self.timeouts.resend_s

    def cancel(self) -> State:
        return self.demand(
            "cancelOrder", lambda state, status: not state.is_busy and status in (None, *ENDED)
        )

    def halt(self, failure: str | None) -> State:
        """Cancel the order. If that fails too, the reason keeps the `failure` that led to it."""
        try:
            return self.cancel()
        except Failed as uncancelled:
            raise Failed("; ".join(filter(None, (failure, str(uncancelled))))) from None

    def submit(self, order: Json, step: Step, *, only_once: bool = False) -> bool:
        """Orders are not acknowledged, so it is sent until a state names it.

        False if the vehicle is no longer as it was when the order was written. A vehicle that has
        restarted would take a copy for a new order, so `only_once` repeats it only after a state.
        """
        order_id, history = order["orderId"], self.history
        breaks, began, sent_at, asked_at = history.breaks, self.clock.now(), -inf, -inf
        for state in self.states(step.stopping.is_set, "the vehicle did not take the order"):
            copies = self.copies_of(order_id)
            if history.has_taken(order_id):
                break
            error = history.error_about(order_id, since=began)
            if history.breaks != breaks or state.is_busy or (error and state.is_hindered):
                return False
            if error:
                # Of several copies, one that is still on its way might yet be taken.
                raise (Failed if copies > 1 else Refused)(f"the vehicle refused the order: {error}")
            if step.stopping.is_set():
                return self._take_back(order_id)
            if only_once and history.heard_at < sent_at + self.timeouts.resend_s / 2:
                if self._is_due(max(sent_at, asked_at)):
                    self.link.send_instant(instant_action("stateRequest", "NONE"))
                    asked_at = self.clock.now()
            elif self._is_due(sent_at) and self.link.send_order(order):
                self.copies, sent_at = (order_id, copies + 1), self.clock.now()
        return True

    def copies_of(self, order_id: str) -> int:
        return self.copies[1] if self.copies[0] == order_id else 0

    def _take_back(self, order_id: str) -> bool:
        """True if it is too late."""
        is_sure = not self.copies_of(order_id) or self.catch_up(order_id)
        if self.history.has_taken(order_id):
            return True
        raise Stopped(nothing_on_board=is_sure)

    def catch_up(self, order_id: str) -> bool:
        """Whether the history now shows if this order, which may be on its way, was taken."""
        with suppress(Failed):
            # The answer to a request comes after all that was sent before it.
            self.demand(
                "stateRequest",
                lambda _, status: status is not None or self.history.has_taken(order_id),
            )
            return True
        return False
