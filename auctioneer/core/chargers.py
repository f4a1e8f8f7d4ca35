"""Sharing the chargers that hold only so many robots."""

from math import inf

from auctioneer.core.ledger import Ledger
from auctioneer.core.member import Member
from common.wire.messages import ChargerClaim

# A charger with no room is taken to stay so for at least this long.
LEAST_WAIT_S = 120.0


class Chargers:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._capacities = {
            place.name: place.charger_capacity
            for place in ledger.settings.site.map.chargers
            if place.charger_capacity
        }
        # The robots that want each charger, first come first.
        self._queues: dict[str, list[Member]] = {place: [] for place in self._capacities}
        # For each full charger, when a robot that joins its queue may expect a place.
        self.free_at: dict[str, float] = {}

    def share(self) -> None:
        if not self._capacities:
            return
        claims = {
            member: member.status.charger
            for member in self._ledger.members.values()
            if member.online and member.status and member.status.charger
        }
        self.free_at = {}
        for place in self._capacities:
            self._share(place, {m: claim for m, claim in claims.items() if claim.place == place})
        if len(self._ledger.settings.site.map.chargers) > 1:
            for member in claims:
                if member.charger is None:
                    self._advise(member, claims)

    def _advise(self, member: Member, claims: dict[Member, ChargerClaim]) -> None:
        """Tell a robot in a queue which chargers are full, so that it can find another."""
        now, own, full = self._ledger.now, claims[member], {}
        for place, capacity in self._capacities.items():
            queue = self._queues[place]
            if place == own.place:
                ahead = queue[: queue.index(member)]
                queue = [m for m in queue if m in ahead or m.charger == place]
            if len(queue) >= capacity:
                rivals = (claims[m] for m in queue if claims[m].urgency >= own.urgency)
                wait_s = sum(max(claim.until - now, 0.0) for claim in rivals) / capacity
                full[place] = now + max(wait_s, LEAST_WAIT_S)
        told = member.full_chargers
        if full.keys() != told.keys() or min(told.values(), default=inf) <= now:
            member.full_chargers = full
            self._ledger.touch(member)

    def _share(self, place: str, claims: dict[Member, ChargerClaim]) -> None:
        capacity, earlier = self._capacities[place], self._queues[place]
        queue = self._queues[place] = [m for m in dict.fromkeys([*earlier, *claims]) if m in claims]
        for member in earlier:
            if member not in claims and member.charger == place:
                self._lease(member, None)
        # Only a more urgent claim takes a place from the robot that has it.
        ranked = sorted(queue, key=lambda m: (-claims[m].urgency, not self._occupies(m, place)))
        for member in ranked[capacity:]:
            if member.charger == place:
                self._lease(member, None)
        occupied = sum(self._occupies(member, place) for member in queue)
        for member in ranked[:capacity]:
            if self._occupies(member, place):
                self._lease(member, place)
            elif occupied < capacity:
                self._lease(member, place)
                occupied += 1
        waits_s = [max(c.until - self._ledger.now, 0.0) for c in claims.values() if c.urgency]
        if len(waits_s) >= capacity:
            wait_s = min(waits_s) if len(waits_s) == capacity else sum(waits_s) / capacity
            self.free_at[place] = self._ledger.now + wait_s

    @staticmethod
    def _occupies(member: Member, place: str) -> bool:
        """A robot whose lease was taken still occupies its place until it says otherwise."""
        claim = member.status.charger if member.status else None
        return member.charger == place or (claim is not None and claim.plugged)

    def _lease(self, member: Member, place: str | None) -> None:
        if member.charger != place:
            member.charger = place
            self._ledger.touch(member)
