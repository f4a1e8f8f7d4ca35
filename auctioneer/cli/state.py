"""Commands that work on a daemon's state directly."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from auctioneer.cli.client.display import print_line, print_result
from auctioneer.cli.connection import EXISTING_FILE, json_option
from auctioneer.inputs.traces.writing import write_events, write_trace
from auctioneer.server.store.copying import copy_state, new_database
from auctioneer.server.store.database import Database, open_database
from auctioneer.server.store.export import read_log
from auctioneer.server.store.protocol import StoreError
from common.errors import InputError
from common.files.problems import counted
from common.files.site_file import load_site

FOLDER = click.Path(file_okay=False, path_type=Path)

state_option = click.option(
    "--state",
    required=True,
    metavar="DIR|URL",
    envvar="AUCTIONEER_STATE",
    show_envvar=True,
    help="The daemon's state: a folder, or a postgresql:// address.",
)


@contextmanager
def opened(location: str) -> Iterator[Database]:
    with closing(open_database(location)) as database:
        try:
            yield database
        except StoreError as error:
            raise InputError(f"nothing was written, since a database failed: {error}") from error


@contextmanager
def _whole_files(folder: Path) -> Iterator[Path]:
    """A place to write in. Its files move into `folder` only once all of them are whole."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        with TemporaryDirectory(prefix=".unfinished-", dir=folder) as drafts:
            yield Path(drafts)
            for draft in Path(drafts).iterdir():
                with draft.open("rb") as file:
                    os.fsync(file.fileno())
            for draft in list(Path(drafts).iterdir()):
                draft.replace(folder / draft.name)
    except OSError as error:
        raise InputError(f"{folder}: the files cannot be written: {error.strerror}") from error


@click.command()
@state_option
@click.option("--out", type=FOLDER, required=True, help="For trace.csv and events.csv.")
@click.option(
    "--site",
    type=EXISTING_FILE,
    help="Fit the events to this site: leave out robots and links that it lacks, and keep out of "
    "the replay those that never joined.",
)
@json_option
def export(state: str, out: Path, site: Path | None, as_json: bool) -> None:
    """Write the logged demand and fleet events for `replay`."""
    with opened(state) as database:
        log = read_log(database, load_site(site) if site else None)
    with _whole_files(out) as drafts:
        write_trace(drafts / "trace.csv", log.requests, log.timezone, log.actuals)
        write_events(drafts / "events.csv", log.events, log.timezone)
    missions, events = len(log.requests), len(log.events)
    for sentence in log.left_out:
        print_line(sentence, err=True)
    print_result(
        {"missions": missions, "events": events, "left_out": log.left_out},
        f"Wrote {counted(missions, 'mission')} and {counted(events, 'event')} to {out}.",
        as_json,
    )


@click.command()
@state_option
@click.option("--out", type=FOLDER, required=True, help="A new folder for the copy.")
@json_option
def backup(state: str, out: Path, as_json: bool) -> None:
    """Copy the state, even while the daemon runs.

    The copy is a state of its own: `serve --state` takes it as it is.
    """
    _copy(state, str(out), as_json, moving=False)


@click.command()
@state_option
@click.option("--to", required=True, metavar="DIR|URL", help="An empty database, or a new folder.")
@json_option
def migrate(state: str, to: str, as_json: bool) -> None:
    """Move a stopped daemon's state between SQLite and PostgreSQL.

    The old state is left as it was. Never serve both: each would run the open missions.
    """
    _copy(state, to, as_json, moving=True)


def _copy(state: str, destination: str, as_json: bool, *, moving: bool) -> None:
    with opened(state) as source, new_database(destination) as target:
        missions = copy_state(source, target, moving=moving)
    sentence = f"Copied the state, with {counted(missions, 'mission')}, to {target.label}."
    print_result({"missions": missions, "to": target.label}, sentence, as_json)
