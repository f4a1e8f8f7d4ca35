"""The core's one entry point: events and the time in, records and messages out."""

from collections.abc import Callable, Mapping
from typing import Any, Protocol

from auctioneer.core import events, grants
from auctioneer.core.assignments import assignment_of
from auctioneer.core.commands import Commands
from auctioneer.core.fleet_commands import FleetCommands
from auctioneer.core.handovers import Handovers
from auctioneer.core.learning import Learning
from auctioneer.core.ledger import Ledger, News
from auctioneer.core.market.market import Market
from auctioneer.core.member import Member
from auctioneer.core.records import MissionRecord, SavedState
from auctioneer.core.roster import Roster
from auctioneer.core.settings import Settings
from auctioneer.core.traffic import Traffic
from common.wire.messages import Bids, Hello, Quotes, Status


class Allocator(Protocol):
    """Decides which robot gets which mission, by calling `Ledger.assign`."""

    @property
    def deadline(self) -> float: ...

    def receive(self, member: Member, message: Bids | Quotes) -> None: ...

    def advance(self, news: News) -> None: ...


class AuctionCore:
    """Give it any number of events with `handle`; then `advance`, and again by `deadline`."""

    def __init__(
        self,
        settings: Settings,
        saved: SavedState,
        now: float,
        allocator: Callable[[Ledger], Allocator] = Market,
    ) -> None:
        self.ledger = Ledger(settings, saved, now, assignment_of)
        self.roster = Roster(self.ledger)
        self._learning = Learning(self.ledger)
        self.traffic = Traffic(self.ledger, self._learning)
        self._handovers = Handovers(self.ledger)
        self._allocator = allocator(self.ledger)
        # Robots at an origin whose start has not been granted.
        self._asking: dict[str, Member] = {}
        commands = Commands(self.ledger)
        fleet = FleetCommands(self.ledger, self.roster, self.traffic, self._handovers)
        self._handlers: dict[type[events.Event], Callable[[Any], None]] = {
            events.Received: self._receive,
            events.Lose: self._lose,
            events.Submit: commands.submit,
            events.Cancel: commands.cancel,
            events.Settle: commands.settle,
            events.Edit: commands.edit,
            events.Pin: commands.pin,
            events.Confirm: self._handovers.confirm,
            events.Drain: fleet.drain,
            events.Close: fleet.close,
            events.Pause: fleet.pause,
            events.Free: fleet.free,
        }

    @property
    def missions(self) -> Mapping[str, MissionRecord]:
        """The open ones, and those that have ended since the last `advance`."""
        return self.ledger.missions

    @property
    def members(self) -> Mapping[str, Member]:
        return self.ledger.members

    @property
    def deadline(self) -> float:
        if self.ledger.news.offered:
            return self.ledger.now
        return min(
            self.roster.deadline,
            self.roster.recall.deadline,
            self._allocator.deadline,
            self._handovers.deadline,
            self.traffic.deadline,
        )

    def handle(self, event: events.Event, now: float) -> None:
        self.ledger.now = now
        self._handlers[type(event)](event)

    def advance(self, now: float) -> events.Effects:
        ledger = self.ledger
        ledger.now = now
        self.roster.lose_the_silent()
        self.roster.recall.advance()
        self._handovers.time_out()
        self._asking = {m.id: m for m in self._asking.values() if m.status and m.status.asking}
        for member in self._asking.values():
            grants.grant_if_due(ledger, member)
        self.traffic.advance()
        self._learning.publish()
        news, ledger.news = ledger.news, News()
        self._allocator.advance(news)
        return ledger.take_effects()

    def _receive(self, event: events.Received) -> None:
        message = event.message
        member = self.ledger.members.get(message.robot)
        if isinstance(message, Hello):
            self.roster.greet(message, event.address)
        elif isinstance(message, Status):
            self.roster.hear(message, event.address)
            if member and member.status and member.status.sequence == message.sequence:
                self._follow(member, member.status)
        elif member and (message.session, message.epoch) == (
            member.session,
            self.ledger.settings.epoch,
        ):
            self._allocator.receive(member, message)
        else:
            self.ledger.drop("stale")

    def _follow(self, member: Member, status: Status) -> None:
        if status.asking:
            self._asking[member.id] = member
        self._handovers.hear(member, status)
        self.traffic.hear(member, status)
        if status.timing:
            self._learning.timed(member, status.timing)

    def _lose(self, event: events.Lose) -> None:
        if member := self.ledger.members.get(event.robot):
            self.roster.lose(member, event.reason)
            member.session = member.status = None
