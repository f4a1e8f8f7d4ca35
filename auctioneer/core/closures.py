"""Which passages an operator's closures shut, on a map that may have been edited since."""

from collections.abc import Iterable, Sequence

from auctioneer.core.events import NotFound
from auctioneer.core.records import Closure
from common.errors import unknown_name
from common.model.layout import Layout, Passage


def carried_over(closures: Sequence[Closure], layout: Layout) -> tuple[Closure, ...]:
    """A link closed by its name stays closed whatever its places are now called."""
    named = _named(layout)
    names = named.keys() & {closure.link for closure in closures}
    kept = (closure for closure in closures if closure.link not in names)
    passages = {passage for name in names for passage in named[name]}
    return _listed(passages, kept, layout)


def unmatched(closures: Sequence[Closure], layout: Layout) -> list[Closure]:
    """Those that shut nothing on this map."""
    passages = _passages(layout) if closures else set()
    return [closure for closure in closures if closure.passage not in passages]


def changed(
    closures: Sequence[Closure], link: str | tuple[str, str], layout: Layout, *, closed: bool
) -> tuple[Closure, ...]:
    known = () if closed else closures
    if isinstance(link, str):
        chosen = _named(layout).get(link) or {c.passage for c in known if c.link == link}
        if not chosen:
            raise NotFound(unknown_name("link", link, _named(layout)))
    else:
        pair, passages = Passage.between(*link), {c.passage for c in known}
        chosen = {p for p in _passages(layout) | passages if _both(p) == pair}
        if not chosen:
            raise NotFound(f"no link joins {link[0]!r} and {link[1]!r}")
        chosen = {pair} if closed else chosen
    if closed:
        return _listed(chosen, closures, layout)
    # To reopen one of two links between two places leaves the other closed.
    split = {_both(each) for each in chosen} & {c.passage for c in closures}
    others = {p for p in _passages(layout) if p.only and _both(p) in split} - chosen
    return _listed(others, (c for c in closures if c.passage not in chosen | split), layout)


def _listed(
    passages: set[Passage], closures: Iterable[Closure], layout: Layout
) -> tuple[Closure, ...]:
    on_map = _passages(layout)
    names = {c.passage: None if c.passage in on_map else c.link for c in closures}
    names |= dict.fromkeys(passages)
    for name, parts in _named(layout).items():
        if parts <= names.keys():
            names |= dict.fromkeys(parts, name)
    return tuple(Closure(each.one, each.other, names[each], each.only) for each in sorted(names))


def _both(passage: Passage) -> Passage:
    return Passage(passage.one, passage.other)


def _passages(layout: Layout) -> set[Passage]:
    pairs = {Passage.between(link.start, link.end) for link in layout.links}
    return pairs.union(*_named(layout).values())


def _named(layout: Layout) -> dict[str, set[Passage]]:
    names_between: dict[Passage, set[str | None]] = {}
    for link in layout.links:
        names_between.setdefault(Passage.between(link.start, link.end), set()).add(link.name)
    named: dict[str, set[Passage]] = {}
    for pair, names in names_between.items():
        for name in filter(None, names):
            only = name if len(names) > 1 else ""
            named.setdefault(name, set()).add(Passage(pair.one, pair.other, only))
    return named
