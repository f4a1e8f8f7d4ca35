"""What holds only so many robots: shared ways, limited places and chargers."""

from typing import Literal

from common.model.layout import Layout, Link

Kind = Literal["way", "place", "charger"]


def charger_name(place: str) -> str:
    """A charger is claimed apart from the place where it stands."""
    return f"charger at {place}"[:200]


class Ways:
    def __init__(self, layout: Layout) -> None:
        self.capacities = dict(layout.shared)
        self.kinds: dict[str, Kind] = dict.fromkeys(layout.shared, "way")
        self.parking = tuple(place.name for place in layout.places if place.parking)
        # For each place where a robot cannot stand freely, what it holds there.
        self.held_at = {place.name: place.inside for place in layout.places if place.inside}
        for place in layout.places:
            # With nowhere to park, robots queue for a charger on the spot.
            if capacity := place.capacity or (place.charger_capacity if self.parking else None):
                self._add(place.name, "place", capacity)
                self.held_at[place.name] = place.name
            if place.charger_capacity:
                self._add(charger_name(place.name), "charger", place.charger_capacity)
        limited = [name for name, kind in self.kinds.items() if kind == "place"]
        most = max((self.capacities[name] for name in limited), default=0)
        # Where robots step aside on a map that has no open place.
        self.roomiest = tuple(name for name in limited if self.capacities[name] == most)

    def _add(self, name: str, kind: Kind, capacity: int) -> None:
        self.capacities[name], self.kinds[name] = capacity, kind

    def is_open(self, place: str) -> bool:
        """Whether any number of robots may wait there."""
        return place not in self.held_at

    def is_inside(self, place: str) -> bool:
        return self.kinds.get(self.held_at.get(place, "")) == "way"

    def way_of(self, link: Link | None, start: str, end: str) -> str | None:
        """The shared way that a robot is in between these two places."""
        names = (link.name if link else None, self.held_at.get(start), self.held_at.get(end))
        return next((name for name in names if self.kinds.get(name or "") == "way"), None)

    def entered(self, link: Link | None, start: str, end: str) -> tuple[str, ...]:
        """What a robot must hold to go from `start` to `end`, beyond what it holds at `start`."""
        if not self.capacities:
            return ()
        names = dict.fromkeys((self.way_of(link, start, end), self.held_at.get(end)))
        return tuple(name for name in names if name and name != self.held_at.get(start))
