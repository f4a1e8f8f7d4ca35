"""What an operator should hear of a vehicle that is not simply doing its work."""

import math
from collections.abc import Iterator

from robot_agent.drivers.vda5050.state import INSTANT_PREFIX, State
from robot_agent.drivers.vda5050.vehicle import Vehicle

# An error that one state alone shows is passed on for long enough to be seen.
LINGER_S = 3.0
# People step into a protective field all day long.
FIELD_S = 5.0
PROGRESS_M = 0.3
NOTHING_TO_CANCEL = ("noOrderToCancel", "NO_ORDER_TO_CANCEL")


class Alarms:
    def __init__(self, vehicle: Vehicle) -> None:
        self._vehicle = vehicle
        # The driver's own, for as long as its step lasts.
        self.of_step: list[str] = []
        self._mark: object = None
        self._spot = (0.0, 0.0)
        self._moved_at = self._clear_at = vehicle.clock.now()

    def current(self, latest: State | str) -> list[str]:
        vehicle, now = self._vehicle, self._vehicle.clock.now()
        hold_s = vehicle.settings.timeouts.silence_s
        complaints = vehicle.link.complaints.copy().items()
        found = [text for text, at in complaints if now - at < hold_s and text != latest]
        if isinstance(latest, State):
            found += [*self._own_words(latest, now), *self._stall(latest, now)]
        else:
            self._moved_at = self._clear_at = now
            state = vehicle.history.state
            found += self._own_words(state, now) if state else ()
        if vehicle.phantom_loads:
            found.append("it has a load that is not on record, and was restored all the same")
        return found + self.of_step

    def _own_words(self, state: State, now: float) -> Iterator[str]:
        present = {error.kind for error in state.errors}
        said: dict[str, str] = {}
        for error, _, last_at in self._vehicle.history.sightings():
            # A cancellation that crossed the order's end is the driver's own doing.
            is_ours = any(name.startswith(INSTANT_PREFIX) for name in error.references)
            if is_ours and error.type in NOTHING_TO_CANCEL:
                continue
            is_fault = state.fatal_error is not None and state.fatal_error.kind == error.kind
            if not is_fault and (
                last_at == self._vehicle.history.heard_at
                or (now - last_at < LINGER_S and error.kind not in present)
            ):
                said.setdefault(error.kind, str(error))
        yield from said.values()
        if not state.field_violation:
            self._clear_at = now
        elif now - self._clear_at > FIELD_S:
            yield "something is in its protective field"
        for action in state.actions.values():
            if action.status == "RETRIABLE":
                yield f"its action {action.type or action.id} failed; restore the robot to retry"

    def _stall(self, state: State, now: float) -> Iterator[str]:
        geography, position = self._vehicle.geography, state.position
        statuses = [action.status for action in state.actions.values()]
        mark = state.order_id, state.last_node_id, statuses
        spot = (position.x, position.y) if position else self._spot
        # An action takes as long as it takes, and the agent knows when a stop is overdue.
        at_work = "RUNNING" in statuses or "INITIALIZING" in statuses
        moves = math.dist(spot, self._spot) > PROGRESS_M or (state.driving and not position)
        if mark != self._mark or moves or at_work or state.hold_up or not state.is_busy:
            self._mark, self._spot, self._moved_at = mark, spot, now
        last = geography.place_of(state.last_node_id) or self._vehicle.place
        ahead = geography.place_of(state.nodes_left[0]) if state.nodes_left else None
        link = geography.link_between(last, ahead) if ahead else None
        # Between two states, only a vehicle that says it is standing is known to stand.
        still_s = (self._vehicle.history.heard_at if state.driving else now) - self._moved_at
        delay_s = 2 * link.delay_s / self._vehicle.context.speed if link else 0.0
        if still_s > self._vehicle.settings.timeouts.stall_s + delay_s:
            yield f"it makes no progress {f'from {last} to {ahead}' if ahead else f'at {last}'}"
