"""The parts of a vehicle's state message that the driver reads. Other fields are ignored."""

from collections.abc import Callable
from typing import TypeVar

from robot_agent.drivers.fields import Fields, Unusable
from robot_agent.drivers.vda5050.state import (
    ENDED,
    INSTANT_PREFIX,
    ActionState,
    Error,
    Position,
    State,
)

T = TypeVar("T")


def read_state(message: Fields) -> State:
    flaws: list[str] = []

    def spared(read: Callable[[], T], otherwise: T) -> T:
        try:
            return read()
        except Unusable as flaw:
            flaws.append(str(flaw))
            return otherwise

    mode = message.text("operatingMode", None).strip().upper()[:40]
    if mode == "STARTUP":
        # The standard lets everything else be wrong meanwhile.
        return State(mode=mode)
    nodes, safety = message.parts("nodeStates"), message.part("safetyState")
    actions = _actions(message.parts("actionStates"))
    instants = {name: actions.pop(name) for name in list(actions) if INSTANT_PREFIX in name}
    return State(
        header_id=message.any_number("headerId"),
        timestamp=message.words("timestamp"),
        order_id=message.text("orderId", None if nodes else ""),
        order_update_id=message.any_number("orderUpdateId"),
        last_node_id=message.text("lastNodeId"),
        last_node_sequence_id=message.any_number("lastNodeSequenceId"),
        nodes_left=tuple(node.text("nodeId") for node in nodes),
        last_sequence_id=max((node.any_number("sequenceId") or 0 for node in nodes), default=0),
        has_edges_left=spared(lambda: bool(message.items("edgeStates")), False),
        actions=actions,
        instant_actions=instants | _actions(message.parts("instantActionStates")),
        mode=mode,
        driving=spared(lambda: message.flag("driving"), False),
        paused=spared(lambda: message.flag("paused"), False),
        wants_more_base=spared(lambda: message.flag("newBaseRequest"), False),
        emergency_stop=_emergency_stop(safety),
        field_violation=spared(lambda: safety.flag("fieldViolation"), False),
        errors=tuple(dict.fromkeys(map(_error, message.parts("errors")))),
        charging=message.part("batteryState").flag("charging"),
        charge_percent=spared(lambda: message.part("batteryState").number("batteryCharge"), None),
        position=spared(lambda: _position(message.part("agvPosition")), None),
        loads=spared(lambda: _loads(message), None),
        flaws=tuple(flaws),
    )


def _actions(listed: list[Fields]) -> dict[str, ActionState]:
    """Of an action that is listed twice, the entry that says how it ended counts."""
    actions: dict[str, ActionState] = {}
    for each in listed:
        name, status = each.text("actionId", None), each.text("actionStatus", None).upper()
        if name not in actions or actions[name].status not in ENDED or status == "FINISHED":
            words = each.words("actionType"), each.words("resultDescription")
            actions[name] = ActionState(name, status, *words)
    return actions


def _emergency_stop(safety: Fields) -> str:
    kind = safety.words("eStop").upper()
    return "NONE" if kind in ("", "FALSE") else kind


def _error(error: Fields) -> Error:
    listed = (each for each in error.items("errorReferences") if isinstance(each, dict))
    return Error(
        error.words("errorType"),
        error.words("errorLevel").upper(),
        error.words("errorDescription"),
        error.words("errorHint"),
        frozenset(str(each.get("referenceValue")) for each in listed),
    )


def _position(position: Fields) -> Position | None:
    if not position.flag("positionInitialized", True):
        return Position(0.0, 0.0, is_known=False)
    x, y = position.number("x"), position.number("y")
    if x is None or y is None:
        return None
    return Position(x, y, position.text("mapId"), position.any_number("theta") or 0.0)


def _loads(message: Fields) -> tuple[str, ...] | None:
    if "loads" not in message:
        return None
    return tuple(load.words("loadId") for load in message.parts("loads"))
