"""One replay of a study, as it is sent to a worker."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from auctioneer.analysis.replay.fleet import replay
from auctioneer.analysis.results.figures import Summary, summarise
from auctioneer.analysis.results.run import Run
from auctioneer.inputs.traces.events import FleetEvent
from common.model.mission import Mission
from common.model.site import Site


@dataclass(frozen=True, kw_only=True)
class Trial:
    site: Site
    missions: Sequence[Mission]
    dated: bool
    events: Sequence[FleetEvent] = ()
    policy: str = "auction"
    noise: float = 0.0
    seed: int = 0
    # Runs on the worker, so that only figures travel back.
    measure: Callable[[Run], Summary] = summarise

    def play(self) -> Summary:
        run = replay(
            self.site,
            self.missions,
            dated=self.dated,
            events=self.events,
            policy=self.policy,
            noise=self.noise,
            seed=self.seed,
        )
        return self.measure(run)


class Player(Protocol):
    def __call__(self, trials: Sequence[Trial], title: str, /) -> list[Summary]:
        """Each trial's figures, in the order given. `title` is for the progress display."""
