"""Kills, freezes, stalls and cuts at random. Each victim suffers one at a time."""

import heapq
import time
from collections import Counter
from itertools import count

MEAN_GAP_S = 4.0
LENGTHS_S = (1, 5, 20)


class Blows:
    """The first daemon and the first agent are never killed, so that a leak has time to show."""

    def __init__(self, rig, draw):
        self._rig, self._draw = rig, draw
        self._next_at = time.monotonic() + MEAN_GAP_S
        self._mendings, self._order, self._suffering = [], count(), set()
        self.dealt = Counter()

    def deal(self):
        now, rig, draw = time.monotonic(), self._rig, self._draw
        self.mend(now)
        if now < self._next_at:
            return
        self._next_at = now + draw.expovariate(1 / MEAN_GAP_S)
        group = draw.choices(["agent", "daemon", "database"], [78, 20, 2])[0]
        if group == "database":
            self._strike(group, "restart", rig.postgres, rig.postgres.stop, rig.postgres.start)
            return
        members = rig.agents if group == "agent" else rig.daemons
        # One daemon at a time: with both away, a gap in awards would say nothing of takeovers.
        if group == "daemon" and self._suffering & set(members):
            return
        victim = draw.choice(members)
        ways = {
            "freeze": (victim.freeze, victim.thaw),
            "stall": (lambda: _each(victim, "stall"), lambda: _each(victim, "mend")),
            "cut": (lambda: _each(victim, "cut"), lambda: None),
        }
        if victim is not members[0]:
            ways["kill"] = victim.kill, victim.start
        way = draw.choice(sorted(ways))
        self._strike(group, way, victim, *ways[way])

    def _strike(self, group, way, victim, harm, mend):
        if victim not in self._suffering:
            self._suffering.add(victim)
            self.dealt[f"{group} {way}"] += 1
            harm()
            longest_s = LENGTHS_S[0] if group == "database" else self._draw.choice(LENGTHS_S)
            at = time.monotonic() + self._draw.uniform(0, longest_s)
            heapq.heappush(self._mendings, (at, next(self._order), victim, mend))

    def mend(self, until):
        while self._mendings and self._mendings[0][0] <= until:
            *_, victim, mend = heapq.heappop(self._mendings)
            mend()
            self._suffering.remove(victim)


def _each(victim, action):
    for relay in victim.relays:
        getattr(relay, action)()
