"""The robot's side of the shared ways: what it asks for, and what it holds."""

from collections.abc import Mapping
from itertools import count
from typing import NamedTuple

from msgspec.structs import replace

from common.model.queues import Booking
from common.model.routes import as_driven
from common.model.ways import Ways
from common.wire.claims import Claim, Holding


class Clearance(NamedTuple):
    """Leave to drive through these places, with all that it holds for that."""

    route: tuple[str, ...]
    names: tuple[str, ...]


class Claims:
    def __init__(self, session: str, on_record: Holding | None) -> None:
        self._tokens = (f"{session}.c{number}" for number in count(1))
        self.claim: Claim | None = None
        self._cleared_token: str | None = None
        # It keeps each until it is through, whatever happens: it may be inside.
        self.clearances: list[Clearance] = []
        if on_record and on_record.route:
            self.clearances.append(Clearance(on_record.route, on_record.names))
        self.inherited = self.clearances[0] if self.clearances else None
        self.charger: str | None = None
        # An operator has moved it from this place, though its driver may not know that yet.
        self.moved_from: str | None = None
        self.bookings: Mapping[str, tuple[Booking, ...]] = {}

    @property
    def is_waiting(self) -> bool:
        return self.claim is not None and self.claim.token is not None

    @property
    def is_cleared(self) -> bool:
        return (
            self.claim is not None and self.is_waiting and self.claim.token == self._cleared_token
        )

    def take_clearance(self, token: str | None) -> None:
        self._cleared_token = token

    def obtain(self, wanted: Claim) -> bool:
        """Ask for it, or go on asking. True once it is granted; the robot then holds it."""
        asked = self.claim if self.is_waiting else None
        if not asked or (asked.needs, asked.route) != (wanted.needs, wanted.route):
            self.claim = replace(wanted, token=next(self._tokens))
            return False
        if not self.is_cleared:
            self.claim = replace(wanted, token=asked.token, at=asked.at)
            return False
        self.claim = None
        if asked.route:
            self.clearances.append(Clearance(asked.route, asked.needs))
        else:
            (self.charger,) = asked.needs
        return True

    def leave_behind(self, place: str) -> None:
        """The robot has come to rest at this place."""
        onward = [n for n, each in enumerate(self.clearances) if place in each.route[:-1]]
        self.clearances = self.clearances[onward[-1] :] if onward else []

    def held(self, ways: Ways, place: str) -> tuple[str, ...]:
        names = [ways.held_at.get(place) if place != self.moved_from else None, self.charger]
        names += [name for each in self.clearances for name in each.names]
        return tuple(dict.fromkeys(filter(None, names)))

    @property
    def route(self) -> tuple[str, ...]:
        return as_driven([place for each in self.clearances for place in each.route])
