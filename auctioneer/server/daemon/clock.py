"""The site's time: Unix time that never steps, whatever the wall clock does."""

import time
from collections.abc import Callable
from typing import NamedTuple

# The clock runs this much fast or slow until it agrees with the wall clock again.
MAX_SLEW = 0.05
# A small gap is closed over about this long.
SETTLE_S = 10.0
# A record from further ahead than this was made under a wrong clock, and is not followed.
MAX_LEAD_S = 3600.0


class _Course(NamedTuple):
    monotonic: float
    site: float
    rate: float


class SiteClock:
    """Any thread may read it. A sped-up clock leaves the wall clock behind, and is not steered."""

    def __init__(
        self,
        speed: float = 1.0,
        wall: Callable[[], float] = time.time,
        monotonic: Callable[[], float] = time.monotonic,
        worked_s: Callable[[], float] = time.process_time,
    ) -> None:
        self.speed = speed
        self._wall = wall
        self.monotonic = monotonic
        self.worked_s = worked_s
        self.reset()

    def reset(self) -> None:
        """Take the wall clock's time at once. Only between spells as the leader."""
        self._course = _Course(self.monotonic(), self._wall(), self.speed)

    def now(self) -> float:
        course = self._course
        return course.site + course.rate * (self.monotonic() - course.monotonic)

    def resume_from(self, recorded: float) -> None:
        """Do not start before the last thing on record, or its missions would lie in the future."""
        lead_s = recorded - self.now()
        if lead_s > 0 and (self.speed != 1 or lead_s <= MAX_LEAD_S):
            self._course = _Course(self.monotonic(), recorded, self.speed)

    def steer(self) -> None:
        """Call it every second or so."""
        if self.speed != 1:
            return
        course, monotonic = self._course, self.monotonic()
        now = course.site + course.rate * (monotonic - course.monotonic)
        gap_s = self._wall() - now
        slew = max(-MAX_SLEW, min(MAX_SLEW, gap_s / SETTLE_S))
        self._course = _Course(monotonic, now, 1 + slew)
