"""What any state has said that a later one may no longer say. Every message passes through here."""

from dataclasses import replace
from typing import NamedTuple, TypeVar

from robot_agent.drivers.vda5050.state import ENDED, UNDER_OUR_CONTROL, ActionState, Error, State

K = TypeVar("K")
V = TypeVar("V")

REMEMBERED = 2000
# A header that runs backwards for longer than this has been reset.
OVERTAKEN_WITHIN_S = 15.0


class Sighting(NamedTuple):
    # In the words that it first had.
    error: Error
    first_at: float
    last_at: float


class History:
    """One thread writes; any may read."""

    def __init__(self) -> None:
        # The newest state, however old, and when it came.
        self.state: State | None = None
        self.heard_at = 0.0
        self.restarts = 0
        # Counts each state in which someone else had control, and names the last such mode.
        self.takeovers, self.takeover_mode = 0, ""
        # The kinds of error that an operator has set aside, for as long as they last.
        self.overlooked: frozenset[str] = frozenset()
        self._orders: dict[str, None] = {}
        self._actions: dict[str, ActionState] = {}
        self._errors: dict[tuple[str, frozenset[str]], Sighting] = {}

    def take(self, state: State, now: float) -> bool:
        """False for a state that a newer one has overtaken. Its results still count."""
        _remember(self._orders, state.order_id, None)
        for action in (*state.actions.values(), *state.instant_actions.values()):
            if self.status_of(action.id) not in ENDED or action.status == "FINISHED":
                _remember(self._actions, action.id, action)
        before = self.state
        if before and _runs_back(before, state):
            if state.timestamp <= before.timestamp and now - self.heard_at < OVERTAKEN_WITHIN_S:
                return False
            self.restarts += 1
        elif before and before.order_id and not state.order_id:
            self.restarts += 1
        if state.mode not in UNDER_OUR_CONTROL:
            self.takeovers, self.takeover_mode = self.takeovers + 1, state.mode
        self._note_errors(state, now)
        self.overlooked &= {error.kind for error in state.errors}
        self.state, self.heard_at = self._judged(state), now
        return True

    def _note_errors(self, state: State, now: float) -> None:
        lasting = {(e.kind, e.references) for e in self.state.errors} if self.state else set()
        for error in state.errors:
            key = error.kind, error.references
            known = self._errors.get(key)
            first_at = known.first_at if known and key in lasting else now
            _remember(self._errors, key, Sighting(known.error if known else error, first_at, now))

    def _judged(self, state: State) -> State:
        errors = (
            replace(
                self._errors.get((error.kind, error.references), (error,))[0],
                level="WARNING" if error.kind in self.overlooked else error.level,
            )
            for error in state.errors
        )
        return replace(state, errors=tuple(errors))

    def overlook_errors(self) -> None:
        if state := self.state:
            self.overlooked = frozenset(error.kind for error in state.errors)
            self.state = self._judged(state)

    @property
    def breaks(self) -> int:
        """Rises with whatever makes a vehicle drop its order by itself."""
        return self.restarts + self.takeovers

    def has_taken(self, order_id: str) -> bool:
        return order_id in self._orders

    def status_of(self, action_id: str) -> str | None:
        action = self._actions.get(action_id)
        return action.status if action else None

    def sightings(self) -> list[Sighting]:
        return list(self._errors.copy().values())

    def error_about(self, name: str, since: float = 0.0) -> Error | None:
        about = (s for s in self.sightings() if name in s.error.references and s.first_at >= since)
        return next((sighting.error for sighting in about), None)

    def failure_of(self, action_id: str) -> str | None:
        action = self._actions.get(action_id)
        if action is None or action.status != "FAILED":
            return None
        error = self.error_about(action_id)
        why = (error and (error.description or error.type)) or action.result
        if not why and self.state:
            why = self.state.hold_up or ""
        return f"the action {action.type or action_id} failed: {why or 'no reason given'}"


def _runs_back(before: State, state: State) -> bool:
    return (state.header_id or 0) < (before.header_id or 0) and state.header_id is not None


def _remember(known: dict[K, V], key: K, value: V) -> None:
    known[key] = value
    if len(known) > REMEMBERED:
        del known[next(iter(known))]
