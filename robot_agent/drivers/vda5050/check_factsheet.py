"""What the driver would send, against what the vehicle's factsheet says that it takes."""

from collections.abc import Iterator

from common.errors import unknown_name
from common.model.own_layout import OwnLayout
from robot_agent.drivers.common_settings import actions_by_key
from robot_agent.drivers.findings import Finding
from robot_agent.drivers.vda5050.factsheet import Factsheet
from robot_agent.drivers.vda5050.settings import PICK_AND_DROP
from robot_agent.drivers.vda5050.vehicle import Vehicle

# That of an action at a stop, which has the attempt's token in it.
LONGEST_ID = 32


def check_factsheet(vehicle: Vehicle) -> Iterator[Finding]:
    factsheet, needs = vehicle.link.factsheet, vehicle.settings.capabilities
    if factsheet is None or not factsheet.actions:
        text = "it sends no factsheet that lists its actions, so they are not checked"
        remedy = "remove [capabilities], and list them in the site file" if needs else ""
        yield Finding("wrong" if needs else "note", "actions", text, remedy)
    else:
        yield from _actions(vehicle, factsheet)
    if factsheet:
        yield from _options(vehicle, factsheet)
        if factsheet.numeric_ids or 0 < factsheet.longest_id < LONGEST_ID:
            text = f"it limits its ids, and the driver's are text of up to {LONGEST_ID} characters"
            yield Finding("wrong", "limits", text, "no setting mends this; ask its maker")


def _used(vehicle: Vehicle) -> Iterator[tuple[str, str, str]]:
    """Each action type, with its scope and what would change it."""
    settings = vehicle.settings
    for key, actions in actions_by_key(settings.actions or PICK_AND_DROP, settings.families):
        yield from ((each.type, "NODE", f'set {key} = [{{ type = "..." }}]') for each in actions)
    if settings.button:
        yield settings.button.type, "NODE", "change or remove button"
    if not vehicle.context.has_site:
        return
    if vehicle.context.vehicle.chargers and settings.charging != "automatic":
        remedy = 'set charging to another of "instant", "node" and "automatic"'
        yield "startCharging", settings.charging.upper(), remedy
    own, remedy = vehicle.context.map.layout.vda5050 or OwnLayout(), "edit the site's [map.vda5050]"
    yield from ((each.type, "NODE", remedy) for node in own.nodes for each in node.actions)
    yield from ((each.type, "EDGE", remedy) for edge in own.edges for each in edge.actions)


def _actions(vehicle: Vehicle, factsheet: Factsheet) -> Iterator[Finding]:
    offered, fine = factsheet.actions, set()
    for kind, scope, remedy in dict.fromkeys(_used(vehicle)):
        if kind not in offered:
            text = f"its factsheet: {unknown_name('action', kind, offered)}"
            yield Finding("wrong", "actions", text, remedy)
        elif offered[kind] and scope not in offered[kind]:
            scopes = " or ".join(sorted(offered[kind]))
            yield Finding("wrong", "actions", f"it takes {kind} as {scopes}, not {scope}", remedy)
        else:
            fine.add(kind)
    if fine:
        yield Finding("ok", "actions", f"its factsheet has {', '.join(sorted(fine))}")
    for name, kind in vehicle.settings.capabilities.items():
        if kind not in offered:
            yield Finding("note", "actions", f"with no {kind}, it lacks the capability {name}")


def _options(vehicle: Vehicle, factsheet: Factsheet) -> Iterator[Finding]:
    """The standard has an optional field unsupported unless listed, but few vehicles list any."""
    if not (factsheet.options and vehicle.context.has_site):
        return
    listed = {name.rpartition(".")[2].lower(): need for name, need in factsheet.options.items()}
    settings, layout = vehicle.settings, vehicle.context.map.layout
    if listed.get("theta") == "REQUIRED" and not vehicle.geography.heads_every_node:
        yield Finding("wrong", "fields", "it needs theta on every node", 'set headings = "all"')
    edges = (layout.vda5050 or OwnLayout()).edges
    sent = {
        "allowedDeviationXY": True,
        "maxSpeed": any(link.speed_limit for link in layout.links),
        "orientation": any(edge.orientation is not None for edge in edges),
        "rotationAllowed": any(edge.rotation_allowed is not None for edge in edges),
    }
    for name in (name for name, is_sent in sent.items() if is_sent and name not in settings.omit):
        spelt = vehicle.link.dialect.edge_fields.get(name, name)
        if spelt and spelt.lower() not in listed:
            remedy = f'if it refuses orders, add "{name}" to omit'
            yield Finding("note", "fields", f"its factsheet does not list {spelt}", remedy)
