"""Whose turn it is for the shared ways, limited places and chargers, and who should make room."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from auctioneer.core.member import Member
from common.model.queues import BLOCKED_S, Booking, Urgency
from common.model.site_map import SiteMap
from common.wire.claims import Claim, Holding

# A claim counts as older by up to this much for its weight, and by half that at this weight.
# The bound is what lets every robot through in the end.
MOST_HEAD_START_S = 600.0
HALF_WEIGHT = 16.0
URGENCY_HEAD_START_S = 120.0
# At a charger, urgency counts for more.
CHARGER_HEAD_START_S = 900.0
# After this long, what a claim needs is kept for it while it waits for the rest.
PATIENCE_S = 120.0
# A robot that would come to rest on a place so kept is held back this long, to step aside instead.
HELD_BACK_S = 60.0
LEAST_TURN_S = 2.0
MAKING_ROOM_S = 10.0
HOLDER_URGENCY: dict[Urgency | None, Urgency] = {0: 0, 1: 0, 2: 1, None: 2}


def is_stuck(member: Member) -> bool:
    """Whether nobody can tell when it will move."""
    status = member.status
    return not member.record.in_fleet or bool(status and status.fault and status.still)


class Turns:
    """One pass over the fleet."""

    def __init__(self, site_map: SiteMap, members: Iterable[Member], now: float) -> None:
        self._map, self._ways, self._now = site_map, site_map.ways, now
        self.holders: dict[str, list[Member]] = defaultdict(list)
        self.waiting: dict[Member, Claim] = {}
        self._coming: dict[Member, Claim] = {}
        self._cleared: dict[Member, Claim] = {}
        self._held_back: set[Member] = set()
        for member in members:
            for name in member.record.holds:
                self.holders[name].append(member)
            if member.online and member.status and (claim := member.status.claim):
                if claim.token is None:
                    self._coming[member] = claim
                else:
                    is_cleared = claim.token == member.record.cleared
                    (self._cleared if is_cleared else self.waiting)[member] = claim
        self.waiting = dict(sorted(self.waiting.items(), key=lambda each: self._rank(each[1])))

    def _rank(self, claim: Claim) -> float:
        end = claim.route[-1] if claim.route else None
        to_charger = end is None or (end in claim.needs and self._is_charger(end))
        step_s = CHARGER_HEAD_START_S if to_charger else URGENCY_HEAD_START_S
        urgent_s = (claim.urgency - 1) * step_s
        weighty_s = MOST_HEAD_START_S * claim.weight / (claim.weight + HALF_WEIGHT)
        return min(claim.at, self._now) - urgent_s - weighty_s

    def _is_charger(self, place: str) -> bool:
        return place in self._map.index and self._map.place(place).charger

    def full(self, member: Member, claim: Claim, kept: Counter[str] | None = None) -> list[str]:
        """Those of its needs that have no room for it."""
        capacities = self._ways.capacities
        return [
            name
            for name in claim.needs
            if name in capacities
            and name not in member.record.holds
            and len(self.holders[name]) + (kept[name] if kept else 0) >= capacities[name]
        ]

    def _is_stood_on(self, name: str) -> bool:
        """Whether it stays full until some robot is granted more, or mended."""
        moving = (each for each in self.holders[name] if each.record.route or each in self._cleared)
        return all(map(is_stuck, moving))

    def clear(self, *, paused: bool) -> list[tuple[Member, Claim]]:
        """The claims to grant now, each whole.

        A robot that stands on a limited place is not held back by what is kept for another,
        unless that other is sure to get through: it might be waiting for that very place.
        """
        granted, kept, surely_kept = [], Counter[str](), Counter[str]()
        for member, claim in list(self.waiting.items()):
            holds = member.record.holds
            if paused and claim.route and not self._is_in_a_way(member):
                continue
            if holds and self._would_block_again(member, claim, kept):
                self._held_back.add(member)
            elif not self.full(member, claim, surely_kept if holds else kept):
                granted.append((member, claim))
                self._cleared[member] = self.waiting.pop(member)
                for name in set(claim.needs).difference(holds):
                    self.holders[name].append(member)
            elif self._now - claim.at >= PATIENCE_S:
                self._keep(member, claim, kept, surely_kept)
        return granted

    def _would_block_again(self, member: Member, claim: Claim, kept: Counter[str]) -> bool:
        """Going to and fro between the places that another needs, it would never let it by."""
        if not claim.route or self._now - claim.at >= HELD_BACK_S or self._is_in_a_way(member):
            return False
        return bool(kept[claim.route[-1]]) and claim.route[-1] in self.full(member, claim, kept)

    def _is_in_a_way(self, member: Member) -> bool:
        return any(self._ways.kinds.get(name) == "way" for name in member.record.holds)

    def _keep(
        self, member: Member, claim: Claim, kept: Counter[str], surely_kept: Counter[str]
    ) -> None:
        if blockers := self.full(member, claim):
            if any(all(map(is_stuck, self.holders[name])) for name in blockers):
                return
            if not any(map(self._is_stood_on, blockers)):
                surely_kept.update(claim.needs)
                kept.update(claim.needs)
                return
        kept.update(name for name in claim.needs if self._ways.kinds.get(name) != "way")

    def to_give_way(self) -> dict[Member, str]:
        """For each claim that is held up, one robot that stands in its way and can move."""
        asked: dict[Member, str] = {}
        for member, claim in (*self.waiting.items(), *self._coming.items()):
            urgency = claim.urgency if claim.token else 0
            for name in self.full(member, claim):
                if self._ways.kinds[name] == "way":
                    continue
                willing = (each for each in self.holders[name] if each not in asked)
                ranked = [(self._reluctance(each, name), each) for each in willing]
                reluctance, holder = min(ranked, key=lambda each: each[0], default=(0, None))
                if holder and reluctance <= urgency:
                    asked[holder] = name
        return asked

    def _reluctance(self, holder: Member, name: str) -> int:
        """The least urgency for which it makes room."""
        holding = holder.status.holding if holder.online and holder.status else None
        if holding is None or is_stuck(holder):
            return 3
        if holder.give_way == name:
            return -1
        if holder in self._held_back:
            return 0
        claim = self.waiting.get(holder)
        if claim and claim.route and any(map(self._is_stood_on, self.full(holder, claim))):
            # They might otherwise wait for each other.
            return 0
        return 3 if holding.yields_to is None else holding.yields_to

    def bookings(self) -> dict[str, tuple[Booking, ...]]:
        now, booked = self._now, defaultdict(list)
        for name, holders in self.holders.items():
            for holder in holders:
                holding = holder.status.holding if holder.status else None
                urgency = HOLDER_URGENCY[holding.yields_to if holding else None]
                # From a moment ago, in case a robot's time lags ours.
                seconds = 1 + max(self._held_s(holder, holding), LEAST_TURN_S)
                booked[name].append(Booking(holder.id, now - 1, min(seconds, 1e9), urgency))
        coming = sorted(self._coming.items(), key=lambda each: each[1].at)
        for member, claim in (*self.waiting.items(), *coming):
            at = min(claim.at, now - 1) if claim.token else claim.at
            for name in claim.needs:
                if name not in member.record.holds:
                    booked[name].append(Booking(member.id, at, claim.seconds, claim.urgency))
        return {name: tuple(each) for name, each in booked.items()}

    def _held_s(self, holder: Member, holding: Holding | None) -> float:
        if holder in self._cleared:
            return self._cleared[holder].seconds
        if holding is None or not holder.online:
            return BLOCKED_S
        return MAKING_ROOM_S if holding.yields_to == 0 else holding.until - self._now

    def blocked(self) -> list[str]:
        """What is full of robots that are lost."""
        return [
            name
            for name, holders in self.holders.items()
            if sum(not each.record.in_fleet for each in holders) >= self._ways.capacities[name]
        ]
