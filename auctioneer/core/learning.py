"""A running estimate of the wait for each shared way and limited place, which plans count."""

from math import exp

from auctioneer.core.ledger import Ledger
from common.model.learned import Learned
from common.model.queues import BLOCKED_S

# A wait counts as recent with this time constant.
RECENT_S = 900.0
# One freak wait counts for no more than this.
LONGEST_WAIT_S = 300.0
# New estimates make every robot price its plan afresh, so they are sent sparingly.
PUBLISH_EVERY_S = 60.0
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
        # What lost robots fill.
        self.blocked: list[str] = []
        self._published_blocked: list[str] = []
        self._publish_at = ledger.now

    def waited(self, name: str, seconds: float) -> None:
        now = self._ledger.now
        self._waits.setdefault(name, Mean(now)).add(min(max(seconds, 0.0), LONGEST_WAIT_S), now)

    def publish(self) -> None:
        ledger = self._ledger
        if ledger.now < self._publish_at and self.blocked == self._published_blocked:
            return
        if self.blocked != self._published_blocked:
            ledger.news.plans_changed = True
        self._publish_at, self._published_blocked = ledger.now + PUBLISH_EVERY_S, self.blocked
        waits_s = {name: float(round(mean.value(ledger.now))) for name, mean in self._waits.items()}
        waits_s |= {name: BLOCKED_S + waits_s.get(name, 0.0) for name in self.blocked}
        told_s = dict(ledger.site_record.learned.waits_s)
        if any(_differs(waits_s.get(n, 0.0), told_s.get(n, 0.0)) for n in waits_s | told_s):
            learned = Learned(tuple(sorted(each for each in waits_s.items() if each[1])))
            ledger.change_site(learned=learned)


def _differs(seconds: float, told_s: float) -> bool:
    faded = told_s and not seconds
    return bool(faded) or abs(seconds - told_s) > max(LEAST_CHANGE_S, LEAST_CHANGE * told_s)
