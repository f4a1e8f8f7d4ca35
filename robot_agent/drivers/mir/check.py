"""Commissioning. It only reads."""

from collections.abc import Iterator

from robot_agent.drivers import findings
from robot_agent.drivers.fields import Unusable
from robot_agent.drivers.findings import Finding
from robot_agent.drivers.interface import Context, Failed
from robot_agent.drivers.mir.api import Api
from robot_agent.drivers.mir.catalogue import Catalogue
from robot_agent.drivers.mir.runner import describe
from robot_agent.drivers.mir.settings import Settings
from robot_agent.drivers.mir.status import Status, read_status

MOST_NAMED = 8


def check_robot(context: Context, api: Api, settings: Settings) -> Iterator[Finding]:
    try:
        status = read_status(api.one("/status"))
        catalogue = Catalogue(api, settings, context.map.index if context.has_site else ())
    except (Failed, Unusable) as trouble:
        keys = "username and password_file" if "password" in str(trouble) else "url"
        yield Finding("wrong", "robot", describe(trouble), f"check {keys}")
        return
    yield Finding("ok", "robot", f"{status.name or 'it'} answers version 2.0.0 of the API")
    if status.hold_up:
        yield Finding("wrong", "state", status.hold_up, "clear that on the robot")
    else:
        yield Finding("ok", "state", status.state_text or "in service")
        yield from (Finding("note", "state", f"it reports {error}") for error in status.errors)
    yield findings.battery(context, status.charge_percent)
    for key, problem in catalogue.problems.items():
        yield Finding("wrong", "settings", problem, f"correct {key}")
    if not catalogue.problems.keys() & settings.jobs.keys():
        names = sorted({job.mission for job in settings.jobs.values()})
        yield Finding("ok", "missions", f"it has {_some(names)}")
    if settings.move and "{position}" not in settings.move.parameters.values():
        remedy = 'set move.parameters = { VARIABLE = "{position}" }'
        yield Finding("wrong", "missions", "move is not told where to go", remedy)
    if context.has_site:
        yield from findings.misnamed_places(context, settings.places)
        yield from _places(context, catalogue, status)
        if context.vehicle.chargers and not settings.charge:
            yield Finding("note", "missions", "at a charger it only waits", "set charge")


def _places(context: Context, catalogue: Catalogue, status: Status) -> Iterator[Finding]:
    resting = [place.name for place in context.map.layout.places if not place.inside]
    if missing := [name for name in resting if not catalogue.move_to(name)]:
        remedy = "give it positions of those names, or set places.NAME.position"
        text = f"it can pass, but not be sent to, {_some(missing)}"
        yield Finding("wrong" if missing == resting else "note", "places", text, remedy)
    else:
        yield Finding("ok", "places", "it can be sent to every place")
    if nearest := status.spot and catalogue.nearest(status.spot):
        yield Finding("ok", "position", f"{nearest[1]:.1f} m from {nearest[0]}")
    elif catalogue.spots:
        text = "it is on a map that has none of the site's positions"
        yield Finding("wrong", "position", text, "activate the right map on the robot")


def _some(names: list[str]) -> str:
    more = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
    return ", ".join(names[:MOST_NAMED]) + more
