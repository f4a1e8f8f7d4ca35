"""Moving assigned missions between robots, where their quotes show a gain."""

import numpy as np

from auctioneer.core import released
from auctioneer.core.ledger import Ledger
from auctioneer.core.market.cycles import Exchange, Quote, best_exchanges
from auctioneer.core.market.sale import Sale
from auctioneer.core.member import Member
from common.model.criteria import LEAST_GAIN
from common.model.mission import Mission
from common.wire.messages import STOPS, Bids, Quotes

MAX_ROUNDS = 12


class Trade(Sale[Quotes]):
    def __init__(
        self, ledger: Ledger, missions: list[Mission], robots: list[Member], time_cost: float
    ) -> None:
        super().__init__(ledger, missions, robots)
        self.time_cost = time_cost
        self.gain = 0.0
        self._rounds = 0
        self._quotes: dict[Member, Quote] = {}

    def take(self, robot: Member, reply: Bids | Quotes) -> bool:
        if not isinstance(reply, Quotes):
            return False
        count, drops = len(self.missions), reply.drops
        if len(reply.changes) != 8 * (len(drops) + 1) * (count + 1):
            return False
        if len(set(drops)) < len(drops) or max(drops, default=0) >= count:
            return False
        self._replies[robot], self._quotes[robot] = reply, self._quote(robot, reply)
        return True

    def settle(self, round_id: int) -> None:
        self._rounds += 1
        names = [mission.id for mission in self.missions]
        quoting = [
            robot
            for robot, reply in self.current_replies().items()
            if robot.assigned.keys() >= {names[drop] for drop in reply.drops}
        ]
        exchanges = []
        if len(quoting) > 1 and self._offers_stand():
            quotes = [self._quotes[robot] for robot in quoting]
            exchanges = best_exchanges(quotes, len(self.missions), LEAST_GAIN)
        for exchange in exchanges:
            self._commit(exchange, quoting, round_id)
        self.finished = not exchanges or self._rounds == MAX_ROUNDS

    def _offers_stand(self) -> bool:
        """Whether no mission has been changed since the robots priced it."""
        records = ((self.ledger.missions.get(mission.id), mission) for mission in self.missions)
        return all(not record or self.ledger.offer(record) is offer for record, offer in records)

    def _quote(self, robot: Member, reply: Quotes) -> Quote:
        changes = np.frombuffer(reply.changes, "<f8").reshape(len(reply.drops) + 1, -1)
        if STOPS not in robot.features:
            beyond = [n + 1 for n, _ in released.beyond(self.ledger, robot, self.missions)]
            changes = changes.copy()
            changes[:, beyond] = np.inf
        return Quote(reply.drops, changes)

    def _commit(self, exchange: Exchange, robots: list[Member], round_id: int) -> None:
        self.gain += exchange.gain
        for mission, taker in exchange.moves:
            record = self.ledger.missions[self.missions[mission].id]
            self.ledger.note(
                "moved",
                mission=record.id,
                from_robot=record.robot,
                robot=robots[taker].id,
                round=round_id,
                text=f"an exchange that saves a cost of {exchange.gain:.3g}",
            )
            self.ledger.assign(record, robots[taker])
