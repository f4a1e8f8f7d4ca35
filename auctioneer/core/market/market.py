"""Rounds: one call at a time, for an auction or, when nothing waits, for a trade."""

from dataclasses import dataclass
from itertools import count
from math import inf

from auctioneer.core import released
from auctioneer.core.ledger import Ledger, News
from auctioneer.core.market.auction import Auction
from auctioneer.core.market.shortlist import Shortlist
from auctioneer.core.market.trade import Trade
from auctioneer.core.market.trading import Trading
from auctioneer.core.market.waiting import WaitingList
from auctioneer.core.member import Member
from common.wire.messages import STOPS, Bids, Call, Quotes

MAX_BATCH = 12
# A robot's work on a call grows with the square of its plan; this caps it, in array cells.
MAX_CELLS = 20_000
NO_NEWS = News()


@dataclass
class Round:
    id: int
    sale: Auction | Trade
    opened_at: float
    awaited: set[Member]


class Market:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._waiting = WaitingList(ledger)
        self._shortlist = Shortlist(ledger)
        self._trading = Trading(ledger)
        self._round: Round | None = None
        self._round_ids = count(1)
        self._last_asked_in: dict[Member, Round] = {}

    @property
    def deadline(self) -> float:
        if self._round:
            return self._closes_at(self._round)
        return min(self._waiting.deadline, self._trading.due_at)

    def _closes_at(self, round_: Round) -> float:
        return round_.opened_at + self._ledger.settings.bid_timeout_s

    def receive(self, member: Member, message: Bids | Quotes) -> None:
        asked_in = self._last_asked_in.get(member)
        if asked_in is None or asked_in.id != message.round:
            self._ledger.drop("stale")
            return
        if self._ledger.now < self._closes_at(asked_in):
            member.lagging = False
        if message.version != member.version:
            self._ledger.resend(member)
        if asked_in is self._round:
            asked_in.awaited.discard(member)
            if not asked_in.sale.take(member, message):
                self._ledger.drop("malformed")

    def advance(self, news: News) -> None:
        if news != NO_NEWS or self._waiting.deadline <= self._ledger.now:
            self._waiting.take_news(news)
            self._trading.take_news(news)
        if not (self._round or self._has_sale()):
            return
        if self._round and news.plans_changed:
            self._round.awaited = {robot for robot in self._round.awaited if robot.takes_work}
        if self._round and isinstance(self._round.sale, Trade) and self._waiting:
            # No request waits behind trading.
            self._trading.end(self._round.sale)
            self._round = None
        while self._round is None or self._is_over(self._round):
            sale = self._close(self._round) if self._round else None
            sale = sale or (self._next_sale() if self._has_sale() else None)
            if sale is None:
                break
            self._round = self._open(sale)

    def _has_sale(self) -> bool:
        return bool(self._waiting) or self._ledger.now >= self._trading.due_at

    def _is_over(self, round_: Round) -> bool:
        return not round_.awaited or self._ledger.now >= self._closes_at(round_)

    def _close(self, round_: Round) -> Auction | Trade | None:
        """Returns the sale if it needs another round."""
        self._round, sale = None, round_.sale
        for robot in round_.awaited:
            robot.lagging = True
        self._ledger.effects.rounds_s.append(
            (self._ledger.now - round_.opened_at) / self._ledger.settings.speed
        )
        sale.settle(round_.id)
        if not sale.finished:
            return sale
        if isinstance(sale, Trade):
            self._trading.end(sale)
        return None

    def _next_sale(self) -> Auction | Trade | None:
        bidders = self._ledger.bidders()
        longest = max([len(robot.assigned) for robot in bidders], default=0)
        if batch := self._waiting.pop(max(1, min(MAX_BATCH, MAX_CELLS // (longest + 1) ** 2))):
            return Auction(self._ledger, batch, bidders, self._waiting, self._shortlist)
        return self._trading.begin(bidders) if self._ledger.now >= self._trading.due_at else None

    def _open(self, sale: Auction | Trade) -> Round:
        ledger = self._ledger
        asked = [robot for robot in sale.to_ask() if not self._is_still_thinking(robot)]
        awaited = {robot for robot in asked if not robot.lagging}
        if not awaited and not sale.current_replies():
            awaited = set(asked)
        round_ = Round(next(self._round_ids), sale, ledger.now, awaited)
        if asked:
            self._last_asked_in.update(dict.fromkeys(asked, round_))
            call = Call(
                epoch=ledger.settings.epoch,
                now=ledger.now,
                round=round_.id,
                missions=tuple(sale.missions),
                trade=isinstance(sale, Trade),
                time_cost=sale.time_cost if isinstance(sale, Trade) else 0.0,
            )
            # Each robot must have its latest assignment before it prices the call.
            ledger.send_assignments()
            if present := [robot.address for robot in asked if STOPS in robot.features]:
                ledger.send(present, call)
            if others := [robot.address for robot in asked if STOPS not in robot.features]:
                ledger.send(others, released.call(ledger, call))
        return round_

    def _is_still_thinking(self, robot: Member) -> bool:
        """More calls would only put a lagging robot further behind."""
        asked_in = self._last_asked_in.get(robot) if robot.lagging else None
        return self._ledger.now < (self._closes_at(asked_in) if asked_in else -inf)
