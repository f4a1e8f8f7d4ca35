"""`import-map` and `check`."""

import json
import sys
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

import click

from auctioneer.wording import printable

if TYPE_CHECKING:
    from auctioneer.inputs.maps.check import Finding
    from common.model.site import Site

FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
SHOWN_PER_KIND = 25
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")


def _seconds(_context: click.Context, _option: click.Parameter, seconds: float) -> float:
    if not 0 <= seconds <= 3600:
        raise click.BadParameter(f"{seconds:g} must be from 0 to 3600 seconds")
    return seconds


@click.command("import-map", context_settings={"show_default": True})
@click.argument("file", type=FILE)
@click.option("--door-s", default=5.0, callback=_seconds, help="Seconds to pass a door.")
@click.option(
    "--lift-wait-s",
    default=30.0,
    callback=_seconds,
    help="Seconds to call, enter and leave a lift, once a ride.",
)
@click.option("--lift-floor-s", default=5.0, callback=_seconds, help="Seconds to ride one floor.")
@click.option("--vehicle-type", metavar="ID", help="Which one, in a LIF layout with several.")
@click.option("--graph", type=int, help="Which one, in a building file. [default: the first]")
@click.option("--lift-capacity", type=click.IntRange(1, 1000), default=1, help="Robots in a lift.")
@click.option("--no-shared", is_flag=True, help="Leave out shared ways and parking places.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON, not TOML.")
def import_map(
    file: Path,
    door_s: float,
    lift_wait_s: float,
    lift_floor_s: float,
    vehicle_type: str | None,
    graph: int | None,
    lift_capacity: int,
    no_shared: bool,
    as_json: bool,
) -> None:
    """Print a site's [map] from another system's map.

    It reads Open-RMF, LIF, openTCS, Nav2, or a table of distances.

    \b
    Example:
      auctioneer import-map nav_graphs/0.yaml --lift-wait-s 45 > site.toml
    """
    import msgspec

    from auctioneer.inputs.maps.imported import Delays
    from auctioneer.inputs.maps.importing import read_map
    from auctioneer.inputs.maps.toml_text import map_toml
    from auctioneer.inputs.maps.ways import with_shared_ways

    if file.suffix.lower() in TABLE_SUFFIXES:
        _import_table(file, as_json)
        return
    delays = Delays(door_s=door_s, lift_wait_s=lift_wait_s, lift_floor_s=lift_floor_s)
    imported = read_map(file, delays, vehicle_type, graph)
    if not no_shared:
        imported = with_shared_ways(imported, lift_capacity)
    # As bytes, because a site file is UTF-8 whatever the terminal's encoding.
    if as_json:
        section = {key: getattr(imported, key) for key in ("places", "links", "shared")}
        section |= {"vda5050": imported.vda5050} if imported.vda5050 else {}
        click.echo(msgspec.json.encode(section))
    else:
        click.echo(map_toml(imported).encode(), nl=False)
    for note in imported.notes:
        click.echo(f"Note: {printable(note)}", err=True)
    contents = {
        "place": len(imported.places),
        "link": len(imported.links),
        "floor": len({place.floor for place in imported.places}),
        "charger": sum(place.charger for place in imported.places),
        **({"shared way": len(imported.shared)} if imported.shared else {}),
    }
    click.echo(f"Imported {_counted(contents)}.", err=True)


def _import_table(file: Path, as_json: bool) -> None:
    """A site reads the table itself, so all that it needs is how."""
    from auctioneer.inputs.drafting.travel import TravelTable
    from common.files.distances import read_distances

    travel = TravelTable(file, file.resolve().as_posix(), {})
    travel.settle((), "Write [map.distances] in the site file by hand.")
    table = read_distances(file, travel.source, ())
    text = json.dumps({"distances": travel.keys}) if as_json else "\n".join(travel.toml())
    click.echo(text.encode())
    for note in table.notes:
        click.echo(f"Note: {printable(note)}", err=True)
    click.echo(f"Imported {_counted({'place': len(table.places)})}.", err=True)


@click.command()
@click.argument("site_file", metavar="SITE", type=FILE)
@click.option("--json", "as_json", is_flag=True, help="Print every finding as JSON.")
def check(site_file: Path, as_json: bool) -> None:
    """Find what a site's robots could not do.

    Reports places that cannot be reached or left, families that no robot can serve, and robots
    that cannot reach a charger. Exits with 0 if there is none, 1 if there are, and 2 if the file
    is not valid.
    """
    import msgspec

    from auctioneer.inputs.maps.check import check_site, remarks
    from common.files.site_file import load_site

    site = load_site(site_file)
    findings = check_site(site)
    if as_json:
        click.echo(json.dumps({"ok": not findings, "findings": msgspec.to_builtins(findings)}))
    else:
        _print_findings(site, findings)
    for remark in remarks(site):
        click.echo(f"Note: {remark}", err=True)
    sys.exit(1 if findings else 0)


def _print_findings(site: "Site", findings: list["Finding"]) -> None:
    seen: Counter[str] = Counter()
    for finding in findings:
        seen[finding.kind] += 1
        if seen[finding.kind] <= SHOWN_PER_KIND:
            click.echo(f"{finding.kind} {finding.name!r}: {finding.problem}")
    if hidden := sum(max(count - SHOWN_PER_KIND, 0) for count in seen.values()):
        click.echo(f"... and {hidden:,} more, which --json lists")
    contents = {
        "place": len(site.map.index),
        "charger": len(site.map.chargers),
        "family": len(site.families),
        "robot": len(site.robots),
    }
    verdict = _counted({"problem": len(findings)}) if findings else "No problems"
    verdict = click.style(verdict, fg="red" if findings else "green", bold=True)
    click.echo(f"{verdict} in {_counted(contents)}.")


def _counted(counts: dict[str, int]) -> str:
    def plural(noun: str) -> str:
        return noun[:-1] + "ies" if noun == "family" else noun + "s"

    return ", ".join(f"{n:,} {noun if n == 1 else plural(noun)}" for noun, n in counts.items())
