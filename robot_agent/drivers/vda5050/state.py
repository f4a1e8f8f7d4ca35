"""What the driver knows of a vehicle from one state message."""

from dataclasses import dataclass, field

from robot_agent.drivers.fields import without_numbers

# Marks the ids of our instant actions, which belong to no order.
INSTANT_PREFIX = "instant-"
ENDED = ("FINISHED", "FAILED")
UNDER_OUR_CONTROL = ("AUTOMATIC", "SEMIAUTOMATIC")


@dataclass(frozen=True)
class Position:
    x: float
    y: float
    map_id: str = ""
    theta: float = 0.0
    is_known: bool = True


@dataclass(frozen=True)
class ActionState:
    id: str
    status: str
    type: str = ""
    result: str = ""


@dataclass(frozen=True)
class Error:
    type: str
    level: str
    description: str = ""
    hint: str = ""
    references: frozenset[str] = frozenset()

    def __str__(self) -> str:
        words = ": ".join(filter(None, (self.type, self.description))) or "an unnamed error"
        return f"{words} ({self.hint})" if self.hint else words

    @property
    def kind(self) -> str:
        """The same from one state to the next."""
        return f"{self.type} {without_numbers(self.description)}"


@dataclass(frozen=True, kw_only=True)
class State:
    header_id: float | None = None
    timestamp: str = ""
    order_id: str = ""
    order_update_id: float | None = None
    last_node_id: str = ""
    last_node_sequence_id: float | None = None
    # The nodes that it has yet to pass, and the highest sequence id among them.
    nodes_left: tuple[str, ...] = ()
    last_sequence_id: float = 0
    has_edges_left: bool = False
    actions: dict[str, ActionState] = field(default_factory=dict)
    instant_actions: dict[str, ActionState] = field(default_factory=dict)
    mode: str = "AUTOMATIC"
    driving: bool = False
    paused: bool = False
    wants_more_base: bool = False
    emergency_stop: str = "NONE"
    field_violation: bool = False
    errors: tuple[Error, ...] = ()
    charging: bool = False
    # These three are None where the vehicle cannot tell. A load may have an empty id.
    charge_percent: float | None = None
    position: Position | None = None
    loads: tuple[str, ...] | None = None
    # What is wrong with the fields that were left out.
    flaws: tuple[str, ...] = ()

    @property
    def is_busy(self) -> bool:
        unfinished = any(each.status not in ENDED for each in self.actions.values())
        return bool(self.nodes_left) or self.has_edges_left or unfinished

    @property
    def fatal_error(self) -> Error | None:
        return next((error for error in self.errors if error.level == "FATAL"), None)

    @property
    def hold_up(self) -> str | None:
        """Why it would take no order just now."""
        if self.fatal_error:
            return f"the vehicle reports {self.fatal_error}"
        if self.emergency_stop != "NONE":
            return f"the vehicle's emergency stop is on ({self.emergency_stop})"
        if self.mode not in UNDER_OUR_CONTROL:
            return f"the vehicle is in {self.mode} mode"
        return "the vehicle is paused" if self.paused else None

    @property
    def is_hindered(self) -> bool:
        return bool(self.hold_up) or self.field_violation
