"""Finding the message or request that makes turns fail, so that it cannot stop the others."""

from collections.abc import Callable
from math import inf

WARY_S = 10.0
SHUNNED_S = 30.0


class Quarantine:
    def __init__(self, monotonic: Callable[[], float]) -> None:
        self._monotonic = monotonic
        self._wary_until = -inf
        self._shunned_until: dict[str, float] = {}

    @property
    def is_wary(self) -> bool:
        """While it is, each input has a turn of its own, so that a fault names its cause."""
        return self._monotonic() < self._wary_until

    def grow_wary(self) -> None:
        self._wary_until = self._monotonic() + WARY_S

    def shun(self, robot: str) -> None:
        now = self._monotonic()
        self._shunned_until = {name: at for name, at in self._shunned_until.items() if at > now}
        self._shunned_until[robot] = now + SHUNNED_S

    def shuns(self, robot: str) -> bool:
        return robot in self._shunned_until and self._monotonic() < self._shunned_until[robot]
