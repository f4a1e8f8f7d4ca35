"""What a vehicle says that it can do, and its limits. Other fields are ignored."""

from dataclasses import dataclass, field

from robot_agent.drivers.fields import Fields


@dataclass(frozen=True, kw_only=True)
class Factsheet:
    # For each action type, where it may be used; nothing if the vehicle does not say.
    actions: dict[str, frozenset[str]] = field(default_factory=dict)
    # Optional fields by their full names, each SUPPORTED or REQUIRED.
    options: dict[str, str] = field(default_factory=dict)
    # A limit of 0 is none.
    most_nodes: int = 0
    longest_id: int = 0
    numeric_ids: bool = False
    order_interval_s: float = 0.0


def read_factsheet(message: Fields) -> Factsheet:
    features, limits = message.part("protocolFeatures"), message.part("protocolLimits")
    lengths = limits.part("maxStringLens")
    return Factsheet(
        actions={
            each.text("actionType"): frozenset(str(s).upper() for s in each.items("actionScopes"))
            for each in features.parts("agvActions")
        },
        options={
            each.text("parameter"): each.text("support").upper()
            for each in features.parts("optionalParameters")
        },
        most_nodes=int(limits.part("maxArrayLens").any_number("order.nodes") or 0),
        longest_id=int(lengths.any_number("idLen") or 0),
        numeric_ids=lengths.flag("idNumericalOnly"),
        order_interval_s=limits.part("timing").any_number("minOrderInterval") or 0.0,
    )
