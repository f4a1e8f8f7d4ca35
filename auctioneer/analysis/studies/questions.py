"""From what a user asks, checked, to the trial or the study that answers it."""

from collections.abc import Collection, Sequence

from auctioneer.analysis.replay.noise import MAX_NOISE
from auctioneer.analysis.replay.policies import POLICIES
from auctioneer.analysis.studies.fleets import Fleets
from auctioneer.analysis.studies.service_level import ServiceLevel
from auctioneer.analysis.studies.sizing import Sizing
from auctioneer.analysis.studies.trials import Trial
from auctioneer.inputs.assumptions import assumptions
from auctioneer.inputs.traces.events import FleetEvent
from auctioneer.inputs.traces.missions import Trace
from common.errors import InputError, unknown_name
from common.model.site import Site
from common.model.units import MAX_AMOUNT

MAX_ROBOTS = 2000
MAX_NOISY_RUNS = 1000
# Up to this many missions, replays are quick enough to make every one that the curve can show.
SHORT_TRACE = 500


def trial_of(
    site: Site,
    trace: Trace,
    policy: str,
    noise: float,
    seed: int,
    events: Sequence[FleetEvent] = (),
    also_assumed: Sequence[str] = (),
) -> Trial:
    _within("noise", noise, 0, MAX_NOISE)
    if strange := {place for m in trace.missions for place in m.route} - site.map.index.keys():
        raise InputError(f"the site has no place {min(strange)!r}; load the trace with this site")
    return Trial(
        site=site,
        missions=trace.missions,
        dated=trace.dated,
        crews=trace.crews,
        events=events,
        policy=_known("policy", [policy], POLICIES)[0],
        noise=noise,
        seed=seed,
        assumptions=[*assumptions(site, trace), *also_assumed],
    )


def sizing_of(
    trace: Trace,
    trial: Trial,
    *,
    share: float,
    priorities: Sequence[str],
    families: Sequence[str],
    tolerance_s: float,
    robot: str | None,
    max_robots: int | None,
    runs: int,
    full_curve: bool,
) -> Sizing:
    site = trial.site
    if not site.robots:
        raise InputError("the site has no [[robots]]; describe one, for the fleets to be made of")
    _within("on_time", share, 1e-9, 1)
    _within("tolerance_s", tolerance_s, 0, MAX_AMOUNT)
    _within("runs", runs, 0, MAX_NOISY_RUNS)
    _within("max_robots", 1 if max_robots is None else max_robots, 1, MAX_ROBOTS)
    level = ServiceLevel(
        share=share,
        priorities=_known("priority", priorities, site.priorities),
        families=_known("family", families, site.families),
        tolerance_s=tolerance_s,
    )
    copied = None if robot is None else _known("robot", [robot], site.robots)[0]
    if not any(map(level.covers, trace.missions)):
        raise InputError(f"no mission counts towards {level}; check --priority and --family")
    fleets = Fleets(site, trace.missions, dated=trace.dated, copied=copied, crews=trace.crews)
    if max_robots and max_robots < fleets.least:
        raise InputError(
            f"--max-robots {max_robots}: it takes {fleets.least} robots to "
            f"{'keep the whole fleet' if copied else 'cover every kind of mission'}; allow more"
        )
    return Sizing(
        trace=trace,
        trial=trial,
        level=level,
        fleets=fleets,
        noisy_runs=runs if trial.noise else 0,
        max_robots=max_robots,
        thorough=full_curve or len(trace.missions) <= SHORT_TRACE,
    )


def _within(name: str, value: float, least: float, most: float) -> None:
    if not least <= value <= most:
        raise InputError(f"{name} is {value!r}; it must be from {round(least):,} to {most:,.0f}")


def _known(kind: str, names: Sequence[str], known: Collection[str]) -> tuple[str, ...]:
    """In any letter case, as in a trace."""
    names = [names] if isinstance(names, str) else names
    spelt = {name.casefold(): name for name in known}
    for name in names:
        if name.casefold() not in spelt:
            raise InputError(f"--{kind}: {unknown_name(kind, name, known)}")
    return tuple(dict.fromkeys(n if n in known else spelt[n.casefold()] for n in names))
