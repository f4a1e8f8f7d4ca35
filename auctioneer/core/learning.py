"""What robots plan with beyond the site file: the waits for shared ways, and the paces."""

from math import exp

from msgspec.structs import replace

from auctioneer.core.ledger import Ledger
from auctioneer.core.member import Member
from auctioneer.core.paces import PaceEstimate
from common.model.learned import AS_STATED
from common.model.queues import BLOCKED_S
from common.wire.observations import Timing

# A wait counts as recent with this time constant.
RECENT_S = 900.0
# One freak wait counts for no more than this.
LONGEST_WAIT_S = 300.0
STALLED_S = 240.0
# New estimates make every robot price its plan afresh, so they are sent sparingly.
PUBLISH_EVERY_S = 60.0
PACES_EVERY_S = 300.0
LEAST_CHANGE_S = 5.0
LEAST_CHANGE = 0.3


class Mean:
    """Of recent values, with one more of 0: so it fades when there are none."""

    def __init__(self, now: float, value: float = 0.0) -> None:
        self._at, self._count = now, 1.0 if value else 0.0
        self._sum = value * (self._count + 1)

    def add(self, value: float, now: float) -> None:
        self.value(now)
        self._sum, self._count = self._sum + value, self._count + 1

    def value(self, now: float) -> float:
        kept, self._at = exp(-max(now - self._at, 0.0) / RECENT_S), now
        self._sum, self._count = self._sum * kept, self._count * kept
        return self._sum / (self._count + 1)


class Learning:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        known, waits_s = (
            ledger.settings.site.map.ways.capacities,
            ledger.site_record.learned.waits_s,
        )
        self._waits = {
            name: Mean(ledger.now, seconds % BLOCKED_S)
            for name, seconds in waits_s
            if name in known
        }
        # For each way that has a queue, when the longest waiting robot asked.
        self.queueing_since: dict[str, float] = {}
        # What lost robots fill.
        self.blocked: list[str] = []
        self._published_blocked: list[str] = []
        self._publish_at = self._paces_at = ledger.now
        self._is_on = ledger.settings.site.auction.learn_times
        told = ledger.site_record.learned.paces if self._is_on else AS_STATED
        self._paces = PaceEstimate(ledger.settings.site.map, told)
        self._timed: dict[Member, Timing] = {}
        self._waits = self._waits if self._is_on else {}

    def timed(self, member: Member, timing: Timing) -> None:
        if self._is_on and timing != self._timed.get(member):
            self._timed[member] = timing
            self._paces.take(timing)

    def waited(self, name: str, seconds: float) -> None:
        now = self._ledger.now
        if self._is_on:
            self._waits.setdefault(name, Mean(now)).add(min(max(seconds, 0.0), LONGEST_WAIT_S), now)

    def publish(self) -> None:
        ledger = self._ledger
        if ledger.now < self._publish_at and self.blocked == self._published_blocked:
            return
        if self.blocked != self._published_blocked:
            ledger.news.plans_changed = True
        self._publish_at, self._published_blocked = ledger.now + PUBLISH_EVERY_S, self.blocked
        waits_s = {name: float(round(mean.value(ledger.now))) for name, mean in self._waits.items()}
        for name, since in self.queueing_since.items() if self._is_on else ():
            # A queue that does not move has yet to give any waits to learn from.
            if (waited_s := min(ledger.now - since, LONGEST_WAIT_S)) >= STALLED_S:
                waits_s[name] = max(waits_s.get(name, 0.0), float(round(waited_s)))
        waits_s |= {name: BLOCKED_S + waits_s.get(name, 0.0) for name in self.blocked}
        told = learned = ledger.site_record.learned
        told_s = dict(told.waits_s)
        if any(_differs(waits_s.get(n, 0.0), told_s.get(n, 0.0)) for n in waits_s | told_s):
            learned = replace(learned, waits_s=tuple(sorted(w for w in waits_s.items() if w[1])))
        if ledger.now >= self._paces_at:
            self._paces_at = ledger.now + PACES_EVERY_S
            learned = replace(
                learned, paces=self._paces.news(told.paces) if self._is_on else AS_STATED
            )
        if learned != told:
            ledger.change_site(learned=learned)


def _differs(seconds: float, told_s: float) -> bool:
    faded = told_s and not seconds
    return bool(faded) or abs(seconds - told_s) > max(LEAST_CHANGE_S, LEAST_CHANGE * told_s)
