"""One replay, as it is run here or sent to a worker."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from auctioneer.analysis.replay.fleet import replay
from auctioneer.analysis.results.figures import Summary, summarise
from auctioneer.analysis.results.run import Run
from auctioneer.analysis.studies.by_position import ByPosition
from auctioneer.analysis.studies.crews import Crews, how_crews_met, short_handed
from auctioneer.analysis.studies.misses import Hopeless, Misses
from auctioneer.analysis.studies.service_level import ServiceLevel
from auctioneer.inputs.rota import Rota
from auctioneer.inputs.traces.events import FleetEvent
from common.model.mission import Mission
from common.model.site import Site
from common.tuning import rare_collections


@dataclass(frozen=True, kw_only=True)
class Trial:
    site: Site
    missions: Sequence[Mission]
    dated: bool
    crews: Crews = field(default_factory=dict)
    events: Sequence[FleetEvent] = ()
    policy: str = "auction"
    noise: float = 0.0
    seed: int = 0
    assumptions: Sequence[str] = ()
    # Runs on the worker, so that only figures travel back.
    measure: Callable[[Run], Summary] = summarise
    # `play` gives up as soon as the replay cannot meet this.
    must_meet: ServiceLevel | None = None

    def play(self) -> Summary:
        try:
            return self.measure(self.run())
        except Hopeless as stopped:
            return stopped.figures

    @rare_collections()
    def run(self, progress: Callable[[int], None] | None = None) -> Run:
        left = short_handed(self.site, self.missions, self.crews, dated=self.dated)
        shifts = Rota(self.site, self.missions, dated=self.dated).events()
        events = [event for event in (*shifts, *self.events) if event.mission not in left]
        numbered = ByPosition(self.site)
        run = replay(
            numbered.site(),
            numbered.missions([mission for mission in self.missions if mission.id not in left]),
            dated=self.dated,
            events=numbered.events(events),
            policy=self.policy,
            noise=self.noise,
            seed=self.seed,
            progress=progress,
            watch=Misses(self.must_meet, self.missions).watch if self.must_meet else None,
        )
        run = numbered.restored(run)
        outcomes = left | {outcome.mission.id: outcome for outcome in run.outcomes}
        return dataclasses.replace(
            run,
            outcomes=[outcomes[mission.id] for mission in self.missions],
            assumptions=[*self.assumptions, *run.assumptions, *how_crews_met(run, self.crews)],
        )


class Player(Protocol):
    def __call__(self, trials: Sequence[Trial], title: str, /) -> list[Summary]:
        """Each trial's figures, in the order given. `title` is for the progress display."""
