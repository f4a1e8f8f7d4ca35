"""`auctioneer init`."""

import shlex
from pathlib import Path

import click

from auctioneer.cli.client.display import print_line
from auctioneer.cli.demo.show import HOSPITAL
from auctioneer.cli.study_options import FILE
from auctioneer.cli.trace_options import trace_options
from auctioneer.inputs.drafting.draft import draft_from
from auctioneer.inputs.traces.options import DEFAULT_OPTIONS, TraceOptions
from common.errors import InputError

EXAMPLE_FILES = ("site.toml", "trace.csv", "events.csv")
TRAVEL_KEYS = ("from", "to", "value", "unit", "sheet", "decimal", "encoding")


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option("--from", "log", type=FILE, metavar="LOG", help="Draft a site and a mapping for it.")
@click.option("--distances", type=FILE, help="With --from: a table of distances or travel times.")
@click.option(
    "--travel",
    multiple=True,
    metavar="KEY=VALUE",
    help=f"How to read that table, where it cannot tell: {', '.join(TRAVEL_KEYS)}.",
)
@trace_options
def init(
    folder: Path,
    log: Path | None,
    distances: Path | None,
    travel: tuple[str, ...],
    options: TraceOptions,
) -> None:
    """Write a site to edit: the built-in one, or one from your log."""

    def path(name: str) -> str:
        return shlex.quote(str(folder / name))

    if log is None:
        if distances or travel or options != DEFAULT_OPTIONS:
            raise InputError("these options describe a log; name it with --from LOG")
        _write(folder, {name: (HOSPITAL / name).read_bytes() for name in EXAMPLE_FILES})
        print_line(f"Wrote {', '.join(EXAMPLE_FILES)} to {folder}. Replay them with:")
        files = f"{path('trace.csv')} --site {path('site.toml')} --events {path('events.csv')}"
        print_line(f"  auctioneer replay {files} --out {path('out')}")
        return
    if travel and not distances:
        raise InputError("--travel describes a table; name it with --distances FILE")
    draft = draft_from(log, options, distances, dict(map(_travel_key, travel)))
    _write(folder, draft.files)
    print_line(f"Wrote {', '.join(draft.files)} to {folder}, with each guess marked. Check:")
    for line in draft.to_check:
        print_line(f"  - {line}")
    files = f"{shlex.quote(str(log))} --site {path('site.toml')} --mapping {path('mapping.toml')}"
    print_line("Then:")
    for command in ("replay", "size"):
        print_line(f"  auctioneer {command} {files} --out {path(command)}")


def _travel_key(assignment: str) -> tuple[str, str]:
    name, equals, value = assignment.partition("=")
    if not equals or name not in TRAVEL_KEYS or not value:
        keys = ", ".join(TRAVEL_KEYS)
        raise InputError(f"--travel {assignment!r}: write KEY=VALUE, where KEY is one of {keys}")
    return name, value


def _write(folder: Path, files: dict[str, bytes]) -> None:
    """The user's own table of distances may be there already."""
    new = {
        name: content
        for name, content in files.items()
        if not (name.startswith("distances") and _holds(folder / name, content))
    }
    if taken := [name for name in new if (folder / name).exists()]:
        raise InputError(f"{folder} holds {', '.join(taken)} already; name another folder")
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in new.items():
        (folder / name).write_bytes(content)


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content
