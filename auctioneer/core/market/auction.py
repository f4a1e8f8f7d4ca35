"""Awarding a batch of waiting missions, each to its lowest bid."""

from collections import defaultdict
from collections.abc import Collection
from math import inf

from auctioneer.core import lifecycle, released
from auctioneer.core.ledger import Ledger
from auctioneer.core.market.sale import Sale
from auctioneer.core.market.shortlist import Shortlist
from auctioneer.core.market.waiting import WaitingList
from auctioneer.core.member import Member
from auctioneer.core.records import MissionRecord
from common.model.mission import Mission
from common.wire.messages import Bids, Quotes
from common.wire.plans import Answer, Bid, Decline

# Bids that differ by rounding alone are equal.
COST_DIGITS = 6
EFFORT_DIGITS = 3
NAMED_ROBOTS = 4


class Auction(Sale[Bids]):
    def __init__(
        self,
        ledger: Ledger,
        missions: list[Mission],
        robots: list[Member],
        waiting: WaitingList,
        shortlist: Shortlist,
    ) -> None:
        super().__init__(ledger, missions, shortlist.first(missions, robots))
        self._shortlist = shortlist
        asked = set(self.robots)
        self._unasked = [robot for robot in robots if robot not in asked]
        self._waiting = waiting
        self._answers: dict[Member, dict[str, Answer]] = {}
        self._asked_again = self._has_asked_more = False

    def take(self, robot: Member, reply: Bids | Quotes) -> bool:
        if not isinstance(reply, Bids) or len(reply.answers) != len(self.missions):
            return False
        self._replies[robot] = reply
        names = (mission.id for mission in self.missions)
        self._answers[robot] = dict(zip(names, reply.answers, strict=True))
        for number, reason in released.beyond(self.ledger, robot, self.missions):
            self._answers[robot][self.missions[number].id] = Decline(reason, lasting=True)
        return True

    def settle(self, round_id: int) -> None:
        current = self.current_replies()
        overtaken = any(robot in self._replies and not robot.lagging for robot in self.to_ask())
        # A plan that changed during the round gets one more chance to bid, not an endless run.
        self._asked_again = overtaken and not self._asked_again
        if self._asked_again or self._ask_more(current):
            return
        winners: set[str] = set()
        undecided = []
        for mission in self.missions:
            record = self.ledger.missions.get(mission.id)
            if record and self.ledger.is_for_sale(record) and self.ledger.offer(record) is mission:
                answers = {robot.id: self._answers[robot][mission.id] for robot in current}
                if not self._decide(record, answers, winners, round_id):
                    undecided.append(mission)
        # The winners will bid more for the rest, and so may be beaten after all.
        self.missions, self._has_asked_more = undecided, False
        self.finished = not undecided

    def _ask_more(self, answered: Collection[Member]) -> bool:
        """Those not yet asked that could beat the best bid."""
        more: dict[Member, None] = {}
        limit = self.ledger.settings.site.objective.rejection_cost
        for mission in self.missions if self._unasked else ():
            answers = (self._answers[robot][mission.id] for robot in answered)
            cost = min((each.cost for each in answers if isinstance(each, Bid)), default=inf)
            if cost == inf or (limit is not None and cost > limit):
                # Trading cannot mend a mission that goes to nobody, so every robot is asked.
                more |= dict.fromkeys(self._unasked)
            elif not self._has_asked_more:
                more |= dict.fromkeys(self._shortlist.could_beat(mission, cost, self._unasked))
        self._has_asked_more = True
        if more:
            self.robots = [*self.robots, *more]
            self._unasked = [robot for robot in self._unasked if robot not in more]
        return bool(more)

    def _decide(
        self, record: MissionRecord, answers: dict[str, Answer], winners: set[str], round_id: int
    ) -> bool:
        """False when the best bidder has just won another mission, and so must bid again."""
        ranked = [
            (round(bid.cost, COST_DIGITS), round(bid.effort_s, EFFORT_DIGITS), robot, bid)
            for robot, bid in answers.items()
            if isinstance(bid, Bid)
        ]
        if not ranked:
            lasting = all(isinstance(each, Decline) and each.lasting for each in answers.values())
            self._park(record, _why_no_bid(answers), answers, round_id, lasting=lasting)
            return True
        _, _, robot, bid = min(ranked)
        if robot in winners:
            return False
        rejection_cost = self.ledger.settings.site.objective.rejection_cost
        # The price of a ride steers missions between robots, but is no reason to reject one.
        costs = (round(each.timing + each.energy, COST_DIGITS) for *_, each in ranked)
        if rejection_cost is not None and min(costs) > rejection_cost:
            self._put_off(record, answers, round_id, rejection_cost)
            return True
        winners.add(robot)
        self.ledger.assign(record, self.ledger.members[robot])
        record.start, record.end = bid.start, bid.end
        self.ledger.note("round", mission=record.id, robot=robot, round=round_id, answers=answers)
        return True

    def _put_off(
        self, record: MissionRecord, answers: dict[str, Answer], round_id: int, limit: float
    ) -> None:
        reason = f"the best bid is above the rejection cost of {limit:g}"
        if self.ledger.now <= record.mission.latest_end:
            self._park(record, f"put off: {reason}", answers, round_id, lasting=False)
            self._waiting.offer_again_at(record.id, record.mission.latest_end + 1e-3)
            return
        self.ledger.note("round", mission=record.id, round=round_id, answers=answers)
        record.grant = None
        lifecycle.finish(
            self.ledger, record, "rejected", f"its latest end has passed, and {reason}"
        )

    def _park(
        self,
        record: MissionRecord,
        reason: str,
        answers: dict[str, Answer],
        round_id: int,
        *,
        lasting: bool,
    ) -> None:
        self._waiting.park(record.id, lasting=lasting)
        if len(answers) < len(self.robots):
            retry_at = self.ledger.now + self.ledger.settings.heartbeat_s
            self._waiting.offer_again_at(record.id, retry_at)
        # The same outcome again adds nothing to the mission's story.
        if reason != record.reason:
            self.ledger.apply(record, "offer", reason)
            self.ledger.note(
                "round", mission=record.id, round=round_id, answers=answers, text=reason
            )


def _why_no_bid(answers: dict[str, Answer]) -> str:
    if not answers:
        return "no bid: no robot is available"
    robots_by_cause = defaultdict(list)
    for robot, answer in sorted(answers.items()):
        if isinstance(answer, Decline):
            # Figures follow a semicolon, and change from one round to the next.
            robots_by_cause[answer.reason.partition(";")[0]].append(robot)
    causes = [f"{cause} ({_some_of(robots)})" for cause, robots in robots_by_cause.items()]
    return f"no bid: {'; '.join(causes[:NAMED_ROBOTS])}"


def _some_of(robots: list[str]) -> str:
    return ", ".join(robots) if len(robots) <= NAMED_ROBOTS else f"{len(robots)} robots"
