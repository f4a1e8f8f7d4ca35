"""The columns that name or class a job: its id, family, priority and the like."""

from collections.abc import Callable

from auctioneer.inputs.drafting.guesses import Guesses
from auctioneer.inputs.drafting.profile import Column
from auctioneer.inputs.drafting.vocabulary import hint
from auctioneer.inputs.traces.log_fields import MAX_CARRIERS, NO, YES
from common.files.names import fold
from common.model.units import MAX_NAME_LENGTH

MAX_FAMILIES = 50
MAX_PRIORITIES = 10
ANY_FAMILY = "transport"
URGENT_WEIGHT = 5.0


def guess_labels(guesses: Guesses) -> None:
    def first(field: str, fits: Callable[[Column], object], reason: str) -> None:
        found = (c for c in guesses.free if c.kind in ("text", "number") and fits(c))
        if guesses.lacks(field) and (column := next(found, None)):
            guesses.bind(field, column, reason)

    def named(field: str, fits: Callable[[Column], object]) -> None:
        first(field, lambda column: column.hint(field) and fits(column), "the header")

    _leave_out_cancelled(guesses)
    named("priority", lambda column: len(column.values) <= MAX_PRIORITIES)
    named("back", _is_flag)
    named("carriers", lambda c: c.values <= set(map(str, range(1, MAX_CARRIERS + 1))))
    named("actual_robot", lambda column: not _is_unique(column))
    named("id", _is_unique)
    named("family", lambda column: len(column.values) <= MAX_FAMILIES)
    first("id", lambda column: column.position == 0 and _is_unique(column), "no value comes twice")
    first("priority", _has_urgency, "words of urgency")
    first("family", _is_category, "a few words that come again and again")
    if (family := guesses.fields.get("family")) is None or not all(family.cells):
        guesses.guess(("constants", "family"), ANY_FAMILY, "for rows that name no kind of job")
    priority = guesses.fields.get("priority")
    for value in priority.counts if priority and _is_flag(priority) else ():
        name = "urgent" if fold(value) in YES else "routine"
        guesses.guess(("values", "priority", value), name, "a flag")
    if guesses.fields.pop("pinned_to", None):
        del guesses.keys["columns"]["pinned_to"]
        guesses.guess(("columns", "pinned_to"), "", "the draft's robots have other ids")


def names_in(guesses: Guesses, field: str, *also: str) -> list[str]:
    """Once translated, the commonest first."""
    tables = (guesses.keys["values"].get(name, {}) for name in (*also, field))
    aliases = {fold(alias): name for table in tables for alias, name in table.items()}
    column = guesses.fields.get(field)
    values = (value for value, _ in column.counts.most_common()) if column else ()
    names = [aliases.get(fold(value), value) for value in values]
    names.append(str(guesses.keys["constants"].get(field, "")))
    # A name that no site could hold is left to make a bad row.
    fit = [name for name in names if 0 < len(name) <= MAX_NAME_LENGTH and name.isprintable()]
    return list({fold(name): name for name in reversed(fit)}.values())[::-1]


def priority_weights(names: list[str]) -> dict[str, tuple[float, str]]:
    """With the reason. `names` go from the commonest to the rarest."""
    if any(map(_is_urgent, names)):
        return {name: (URGENT_WEIGHT if _is_urgent(name) else 1.0, "the word") for name in names}
    step = (URGENT_WEIGHT - 1) / max(len(names) - 1, 1)
    return {name: (round(1 + n * step, 1), "rarer is weightier") for n, name in enumerate(names)}


def _leave_out_cancelled(guesses: Guesses) -> None:
    for column in list(guesses.free):
        few = column.kind == "text" and len(column.values) <= MAX_PRIORITIES
        void = [value for value in column.counts if few and hint(value, "cancelled")]
        if not void and hint(column.header, "cancelled") and _is_flag(column):
            void = [value for value in column.counts if fold(value) in YES]
        if void and sum(column.counts[value] for value in void) < len(column.cells):
            guesses.guess(("leave_out", column.header), void, "these jobs seem to be cancelled")
            guesses.free.remove(column)


def _is_flag(column: Column) -> bool:
    return column.values <= YES | NO


def _is_unique(column: Column) -> bool:
    return len(column.values) == len(column.cells)


def _is_urgent(value: str) -> bool:
    is_yes = value.isalpha() and len(value) > 1 and fold(value) in YES
    return (is_yes or bool(hint(value, "urgent"))) and not hint(value, "calm")


def _has_urgency(column: Column) -> bool:
    return len(column.values) <= 4 and any(hint(value, "urgent") for value in column.counts)


def _is_category(column: Column) -> bool:
    few = 1 < len(column.values) <= min(len(column.cells) / 3, 12)
    wordy = all(len(v) > 2 or not v.isascii() for v in column.values) and not _is_flag(column)
    return few and wordy and not any(c.isdigit() for value in column.values for c in value)
