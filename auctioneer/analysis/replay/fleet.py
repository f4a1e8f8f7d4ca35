"""Replaying a trace, and gathering what happened into a run."""

from collections.abc import Callable, Sequence
from math import inf

from auctioneer.analysis.replay.noise import noisy_paces, with_energy_margin
from auctioneer.analysis.replay.orders import about_refusals
from auctioneer.analysis.replay.playback import Playback, Watch
from auctioneer.analysis.replay.policies import POLICIES
from auctioneer.analysis.results import blind_spots, stories
from auctioneer.analysis.results.run import Run
from auctioneer.core.settings import Settings
from auctioneer.inputs.traces.events import FleetEvent
from common.model.mission import Mission
from common.model.site import Site


def replay(
    site: Site,
    missions: Sequence[Mission],
    *,
    dated: bool,
    events: Sequence[FleetEvent] = (),
    policy: str = "auction",
    noise: float = 0.0,
    seed: int = 0,
    progress: Callable[[int], None] | None = None,
    watch: Watch | None = None,
) -> Run:
    """`progress` is told how many missions have ended, each time that changes."""
    settings = Settings(
        site=with_energy_margin(site, noise),
        epoch="replay",
        trading=POLICIES[policy].trading,
        dated=dated,
        heartbeats=False,
    )
    played = Playback(settings, missions, events, policy, noisy_paces(site, noise, seed))
    played.run(progress, watch)
    logs = [robot.log for robot in played.simulation.robots.values()]
    outcomes = played.outcomes()
    ends = (outcome.end for outcome in outcomes if outcome.end is not None)
    run_end = max(ends, default=played.simulation.now)
    told = stories.told_by(played.notes, outcomes, run_end)
    unseen = blind_spots.of_baseline(site, missions, policy) if POLICIES[policy].is_baseline else []
    return Run(
        site=site,
        method=policy,
        dated=dated,
        outcomes=outcomes,
        moves=sorted((move for log in logs for move in log.moves), key=lambda move: move.start),
        charges=sorted((stay for log in logs for stay in log.charges), key=lambda stay: stay.start),
        waits=[stay for log in logs for stay in log.waits],
        passages=sorted((each for log in logs for each in log.passages), key=lambda p: p.start),
        attempts=told.attempts,
        confirmations=told.confirmations,
        pauses=told.pauses,
        assumptions=[*unseen, *about_refusals(played.refusals)],
        learned=played.simulation.core.ledger.site_record.learned,
        energy=[use for log in logs for use in log.energy.uses(run_end)],
        lowest_charge_wh={
            name: robot.log.lowest_charge_wh
            for name, robot in played.simulation.robots.items()
            if robot.log.lowest_charge_wh < inf
        },
    )
