"""The parts of a vehicle's messages that the driver reads. Other fields are ignored."""

from typing import Any

from msgspec import Struct

# Marks the ids of our instant actions, which belong to no order.
INSTANT_PREFIX = "instant-"
ENDED = ("FINISHED", "FAILED")


class Part(Struct, frozen=True, kw_only=True, rename="camel"):
    pass


class Position(Part, frozen=True, kw_only=True):
    x: float
    y: float
    map_id: str = ""
    position_initialized: bool = True


class ActionState(Part, frozen=True, kw_only=True):
    action_id: str
    action_status: str
    action_type: str | None = None
    result_description: str | None = None


class Reference(Part, frozen=True, kw_only=True):
    reference_key: str
    reference_value: str | int | float | None = None


class Error(Part, frozen=True, kw_only=True):
    error_type: str
    error_level: str
    error_description: str | None = None
    error_references: tuple[Reference, ...] | None = None

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.error_type, self.error_description)))

    def concerns(self, name: str) -> bool:
        return any(each.reference_value == name for each in self.error_references or ())


class Battery(Part, frozen=True, kw_only=True):
    battery_charge: float
    charging: bool


class Safety(Part, frozen=True, kw_only=True):
    e_stop: str = "NONE"
    field_violation: bool = False


class State(Part, frozen=True, kw_only=True):
    version: str
    order_id: str
    order_update_id: int
    last_node_id: str
    node_states: tuple[Any, ...]
    edge_states: tuple[Any, ...]
    action_states: tuple[ActionState, ...]
    battery_state: Battery
    operating_mode: str
    errors: tuple[Error, ...]
    safety_state: Safety = Safety()
    paused: bool | None = None
    agv_position: Position | None = None
    # None where the vehicle cannot tell.
    loads: tuple[Any, ...] | None = None

    @property
    def is_busy(self) -> bool:
        return bool(self.node_states or self.edge_states) or any(
            each.action_status not in ENDED and not each.action_id.startswith(INSTANT_PREFIX)
            for each in self.action_states
        )

    @property
    def fatal_error(self) -> Error | None:
        return next((error for error in self.errors if error.error_level == "FATAL"), None)

    @property
    def hold_up(self) -> str | None:
        """Why it would take no order just now."""
        if self.fatal_error:
            return f"the vehicle reports {self.fatal_error}"
        if self.safety_state.e_stop != "NONE":
            return f"the vehicle's emergency stop is on ({self.safety_state.e_stop})"
        if self.operating_mode not in ("AUTOMATIC", "SEMIAUTOMATIC"):
            return f"the vehicle is in {self.operating_mode} mode"
        return "the vehicle is paused" if self.paused else None

    def status_of(self, action_id: str) -> str | None:
        return next((a.action_status for a in self.action_states if a.action_id == action_id), None)

    def failure_of(self, action_id: str) -> str | None:
        for action in self.action_states:
            if action.action_id == action_id and action.action_status == "FAILED":
                errors = (e.error_description for e in self.errors if e.concerns(action_id))
                why = next(errors, None) or action.result_description or "no reason given"
                return f"the action {action.action_type or action_id} failed: {why}"
        return None


class Connection(Part, frozen=True, kw_only=True):
    version: str
    connection_state: str


class OfferedAction(Part, frozen=True, kw_only=True):
    action_type: str


class Features(Part, frozen=True, kw_only=True):
    agv_actions: tuple[OfferedAction, ...] = ()


class Factsheet(Part, frozen=True, kw_only=True):
    protocol_features: Features = Features()
