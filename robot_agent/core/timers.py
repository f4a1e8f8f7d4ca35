"""Two ways in which a robot holds back for a while."""

from math import inf

# After a failure the robot takes no work for this long, doubled with each one in a row.
FIRST_REST_S = 5.0
LONGEST_REST_S = 600.0
# A robot that ended a charge by itself is not asked to charge again at once.
RECHARGE_PAUSE_S = 30.0


class Rest:
    def __init__(self) -> None:
        self.until = -inf
        self.reason = ""
        self._failures = 0

    def fail(self, reason: str, now: float) -> None:
        self.until = now + min(FIRST_REST_S * 2**self._failures, LONGEST_REST_S)
        self.reason = f"resting after a failure; {reason}"
        self._failures = min(self._failures + 1, 20)

    def forgive(self) -> None:
        self.until, self._failures = -inf, 0


class Plug:
    """Keeps a robot whose gauge lags our estimate from plugging and unplugging without end."""

    def __init__(self) -> None:
        self.not_before = self.stay_until = self._halted_at = -inf

    def plug_in(self, now: float) -> None:
        if now - self._halted_at < RECHARGE_PAUSE_S:
            self.stay_until = now + RECHARGE_PAUSE_S

    def unplug(self, now: float, *, halted: bool) -> None:
        if halted:
            self._halted_at = now
        else:
            self.not_before = now + RECHARGE_PAUSE_S
