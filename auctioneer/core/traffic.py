"""The shared ways, limited places and chargers: who holds each, on record, and who waits."""

from math import inf
from typing import NamedTuple

from auctioneer.core import released
from auctioneer.core.learning import Learning
from auctioneer.core.ledger import Ledger
from auctioneer.core.member import Member
from auctioneer.core.turns import Turns
from common.model.routes import as_driven
from common.wire.claims import Claim
from common.wire.messages import STOPS, Queues, Status


class Crossing(NamedTuple):
    claim: Claim
    began: float


class Traffic:
    def __init__(self, ledger: Ledger, learning: Learning) -> None:
        self._ledger = ledger
        self._ways = ledger.settings.site.map.ways
        self._learning = learning
        self._heard: dict[Member, tuple[object, ...]] = {}
        self._crossings: dict[tuple[Member, str], Crossing] = {}
        # What each waiting robot has found full, to know what its wait was for.
        self._held_up_by: dict[Member, list[str]] = {}
        # For each thing, the robots that wait for it in their turn, each with when it asked.
        self.waiting: dict[str, list[tuple[str, float]]] = {}
        self._changed = bool(self._ways.capacities)
        self._untold, self._tell_at = False, -inf
        for member in ledger.members.values():
            record, listed = member.record, ledger.settings.site.robots.get(member.id)
            holds = record.holds
            if listed and record.place is None and not record.frees:
                # Until it is first heard, it stands where the site file says.
                holds = (self._ways.held_at.get(listed.place, ""),)
            self._record(member, holds, record.route, record.cleared)

    @property
    def deadline(self) -> float:
        return self._tell_at if self._untold else inf

    def hear(self, member: Member, status: Status) -> None:
        """A robot holds what it says it does, and what it was granted but has yet to hear of."""
        if not self._ways.capacities:
            return
        claim, holding, record = status.claim, status.holding, member.record
        # One that was freed must first have heard of that.
        is_current = status.version == member.version or member in self._heard
        heard = claim, holding, bool(status.fault), status.gone
        if not is_current or self._heard.get(member) == heard:
            return
        self._heard[member], self._changed = heard, True
        holds, route = (holding.names, holding.route) if holding else ((), ())
        if status.gone:
            # It has been told to unplug, and will say no more.
            holds = tuple(name for name in holds if self._ways.kinds.get(name) != "charger")
        if claim and claim.token and claim.token == record.cleared:
            self._record(member, (*holds, *claim.needs), (*route, *claim.route), claim.token)
        else:
            self._record(member, holds, route, None)

    def free(self, member: Member) -> None:
        member.record.frees += 1
        self._heard.pop(member, None)
        self._crossings = {key: each for key, each in self._crossings.items() if key[0] != member}
        self._record(member, (), (), None)
        self._ledger.touch(member)
        self._changed = True

    def _record(
        self, member: Member, holds: tuple[str, ...], route: tuple[str, ...], cleared: str | None
    ) -> None:
        record = member.record
        if route and not all(name in self._ways.capacities for name in holds):
            holds = (*holds, *self._along(route))
        holds = tuple([name for name in dict.fromkeys(holds) if name in self._ways.capacities])
        route = as_driven(route)
        if (holds, route, cleared) == (record.holds, record.route, record.cleared):
            return
        for name in record.holds:
            if name not in holds:
                self._note_crossing(member, name)
        record.holds, record.route, record.cleared = holds, route, cleared
        self._ledger.save_robot(member)

    def _along(self, route: tuple[str, ...]) -> list[str]:
        """All that a route may need, for when an edited site has renamed what a robot holds."""
        hops = self._ledger.settings.site.map.hops(1.0)
        passed = (hop for place in route for hop in hops.get(place, ()) if hop.place in route)
        return [name for hop in passed for name in hop.enters]

    def _note_crossing(self, member: Member, way: str) -> None:
        if crossing := self._crossings.pop((member, way), None):
            claim, began = crossing
            ends = {"place": claim.route[0], "to": claim.route[-1]}
            since = min(claim.at, began)
            self._ledger.note("crossed", robot=member.id, way=way, since=since, began=began, **ends)

    def advance(self) -> None:
        ledger = self._ledger
        if self._ways.capacities and (
            self._changed or ledger.news.left or ledger.news.fleet_changed
        ):
            self._changed, self._untold = False, True
            self._share()
        if self._untold and ledger.now >= self._tell_at:
            self._tell()

    def _share(self) -> None:
        ledger = self._ledger
        turns = Turns(ledger.settings.site.map, ledger.members.values(), ledger.now)
        for member, claim in turns.clear(paused=ledger.site_record.paused):
            self._grant(member, claim)
        self._held_up_by = {
            member: turns.full(member, claim) or self._held_up_by.get(member, [])
            for member, claim in turns.waiting.items()
        }
        asked = turns.to_give_way()
        for member in ledger.members.values():
            if member.give_way != asked.get(member):
                member.give_way = asked.get(member)
                ledger.touch(member)
        ledger.bookings = turns.bookings()
        waiting: dict[str, list[tuple[str, float]]] = {}
        self._learning.blocked = turns.blocked()
        for member, claim in turns.waiting.items():
            for name in claim.needs:
                waiting.setdefault(name, []).append((member.id, min(claim.at, ledger.now)))
            if STOPS not in member.features:
                released.advise(ledger, member, claim.urgency)
        self.waiting = waiting
        self._learning.queueing_since = {
            name: min(since for _, since in queue)
            for name, queue in waiting.items()
            if self._ways.kinds.get(name) == "way" and not ledger.site_record.paused
        }

    def _grant(self, member: Member, claim: Claim) -> None:
        ledger, record, now = self._ledger, member.record, self._ledger.now
        holds, route = (*record.holds, *claim.needs), (*record.route, *claim.route)
        self._record(member, holds, route, claim.token)
        ledger.touch(member)
        held_up_by = self._held_up_by.pop(member, ())
        for name in claim.needs if claim.route else ():
            if self._ways.kinds.get(name) == "way":
                self._note_crossing(member, name)
                self._crossings[member, name] = Crossing(claim, now)
            if claim.urgency:
                self._learning.waited(name, now - claim.at if name in held_up_by else 0.0)

    def _tell(self) -> None:
        """Each robot chooses its way by the queues. A live fleet hears once a heartbeat."""
        ledger, settings = self._ledger, self._ledger.settings
        self._untold = False
        self._tell_at = ledger.now + settings.heartbeat_s * settings.heartbeats
        addresses = [m.address for m in ledger.members.values() if m.status and STOPS in m.features]
        if addresses:
            ledger.send(
                addresses, Queues(epoch=settings.epoch, now=ledger.now, bookings=ledger.bookings)
            )
