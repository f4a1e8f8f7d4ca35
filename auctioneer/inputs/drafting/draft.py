"""From a log to files that replay it, tried before they are handed over."""

from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

from msgspec.structs import replace

from auctioneer.inputs.drafting.guesses import Guesses
from auctioneer.inputs.drafting.label_columns import guess_labels, names_in, priority_weights
from auctioneer.inputs.drafting.place_columns import trip_ends
from auctioneer.inputs.drafting.profile import Column, columns_of
from auctioneer.inputs.drafting.site_text import SiteText
from auctioneer.inputs.drafting.time_columns import guess_times
from auctioneer.inputs.drafting.travel import UNKNOWN_TRIP_S, TravelTable, logged_times
from auctioneer.inputs.traces.bad_rows import BadRows
from auctioneer.inputs.traces.columns import likely_headers
from auctioneer.inputs.traces.missions import Trace, read_trace
from auctioneer.inputs.traces.options import TRACE_FIELDS, TraceOptions
from auctioneer.wording import duration
from common.errors import InputError
from common.files.names import fold, quoted
from common.files.problems import counted
from common.files.site_file import read_site
from common.files.tables.reading import read_table
from common.files.text import read_bytes
from common.model.site import Site

# With more bad rows than this, a guess is more likely to be wrong than the rows are.
MOST_BAD = 0.2
TRAVEL_REMEDY = "Settle it with --travel from=HEADER, and likewise to, value and unit."


@dataclass(frozen=True)
class Draft:
    files: dict[str, bytes]
    to_check: list[str]


def draft_from(
    log: Path, stated: TraceOptions, distances: Path | None, travel_keys: dict[str, str]
) -> Draft:
    name = f"distances{distances.suffix.lower() if distances else '.csv'}"
    travel = TravelTable(distances, name, travel_keys) if distances else None
    guesses = _guess_mapping(log, stated, travel)
    ends = (names_in(guesses, field, "place") for field in ("origin", "destination"))
    stops = (stop.strip() for cell in names_in(guesses, "stops") for stop in cell.split("|"))
    spellings = filter(None, chain(*ends, stops))
    places = sorted({fold(place): place for place in [*spellings][::-1]}.values())
    if travel:
        known = travel.settle(places, TRAVEL_REMEDY)
        places = [place for place in places if fold(place) in known]
        if not places:
            raise InputError(
                f"no place of {log} is in {distances}; name the columns with --column "
                "origin=HEADER and --travel from=HEADER, or translate them with --mapping"
            )
    text = SiteText(
        name=log.stem.encode(errors="replace").decode(),
        map_lines=travel.toml() if travel else ["[map]", f'distances = "{name}"'],
        families=names_in(guesses, "family"),
        priorities=priority_weights(names_in(guesses, "priority")),
        capabilities=names_in(guesses, "capability"),
        place=places[0],
        has_due_dates=not guesses.lacks("due"),
    )
    files = {name: read_bytes(travel.path) if travel else logged_times(places, None)[0]}
    site, trace = _tried(log, guesses, text, files)
    to_check = []
    if not travel:
        files[name], measured = logged_times(places, trace)
        site, trace = _tried(log, guesses, text, files)
        to_check.append(_about_logged_times(measured))
    text.learn(site, trace)
    files |= {"site.toml": text.toml().encode(), "mapping.toml": guesses.toml().encode()}
    return Draft(files, [*to_check, *_checks(guesses, travel, text), *trace.notes, *site.notes])


def _guess_mapping(log: Path, stated: TraceOptions, travel: TravelTable | None) -> Guesses:
    table = read_table(log, stated, likely_headers(stated, TRACE_FIELDS))
    columns = columns_of(table)
    if not columns or any(Column("", 0, [c.header]).kind in ("clock", "moment") for c in columns):
        raise InputError(f"{log}, line {table.header_line}: needs a header, and rows below it")
    guesses = Guesses(table, columns, stated)
    fields = ("origin", "destination")
    sides = [[guesses.fields[f]] if f in guesses.fields else guesses.free for f in fields]
    if found := trip_ends(sides[0], sides[1], travel.names() if travel else ()):
        for field, column in zip(fields, found[:2], strict=True):
            if guesses.lacks(field):
                guesses.bind(field, column, found[2])
    if not names_in(guesses, "origin", "place"):
        raise InputError(
            f"{log}: cannot tell which columns hold the places, among "
            f"{', '.join(quoted(column.header) for column in columns[:30])}; settle it with "
            "--column origin=HEADER --column destination=HEADER"
        )
    guess_times(guesses)
    guess_labels(guesses)
    return guesses


def _tried(
    log: Path, guesses: Guesses, text: SiteText, files: dict[str, bytes]
) -> tuple[Site, Trace]:
    with TemporaryDirectory(prefix="auctioneer-draft-") as folder:
        for name, content in {**files, "site.toml": text.toml().encode()}.items():
            Path(folder, name).write_bytes(content)
        try:
            site = read_site(Path(folder, "site.toml"))
        except InputError as error:
            raise InputError(
                str(error).replace(str(Path(folder, "_"))[:-1], "the draft's ")
            ) from error
    try:
        return site, read_trace(log, site, guesses.options)
    except BadRows as error:
        if error.share > MOST_BAD:
            columns = ", ".join(f"{f}={c.header}" for f, c in guesses.fields.items())
            advice = f"The columns were taken as {columns}; --column FIELD=HEADER corrects one."
            raise InputError(f"{error}\n{advice}") from error
    trace = read_trace(log, site, replace(guesses.options, skip_bad_rows=True))
    why = f"{counted(len(trace.skipped), 'row')} cannot be read, first {trace.skipped[0]}"
    guesses.guess(("skip_bad_rows",), True, why)
    return site, trace


def _about_logged_times(measured: int) -> str:
    if not measured:
        return (
            f"NO TRAVEL TIMES: every trip is taken as {duration(UNKNOWN_TRIP_S)}. Give --distances "
            "FILE, or edit distances.csv, before you trust any figure"
        )
    return (
        f"distances.csv has the log's median time for {counted(measured, 'pair')}, handling "
        "included, which empty trips take too; --distances FILE gives measured ones"
    )


def _checks(guesses: Guesses, travel: TravelTable | None, text: SiteText) -> list[str]:
    guessed = [field for field in guesses.keys["columns"] if ("columns", field) in guesses.reasons]
    columns = ", ".join(f"{field}={guesses.keys['columns'][field]}" for field in guessed)
    checks = [f"the columns {columns}; --column FIELD=HEADER corrects one"] if columns else []
    checks += [
        f"{'.'.join(where)} in mapping.toml: {reason}"
        for where, reason in guesses.reasons.items()
        if where[0] not in ("columns", "values", "constants")
    ]
    if travel and travel.reasons:
        source = travel.source
        checks.append(
            f"travel from={source.start}, to={source.end}, value={source.value}, "
            f"unit={source.unit}; --travel KEY=VALUE corrects one"
        )
    if not text.has_due_dates:
        checks.append(
            f"what is on time: end_slack_s in site.toml allows {duration(text.slack[0])} beyond "
            f"the trip ({text.slack[1]})"
        )
    if text.priorities:
        weights = ", ".join(f"{name}={weight:g}" for name, (weight, _) in text.priorities.items())
        checks.append(f"the weights in site.toml: {weights}")
    fleet = counted(text.fleet[0], "robot")
    return [*checks, f"the fleet in site.toml: {fleet} at 1 m/s, with no battery and no shifts"]
