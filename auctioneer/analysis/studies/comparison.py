"""Sites, criteria and policies side by side, and beside what the log says really happened."""

import dataclasses
from collections.abc import Mapping, Sequence
from itertools import product
from math import fsum

from auctioneer.analysis.results.figures import ON_TIME_TOLERANCE_S, Served, Summary, mean, rounded
from auctioneer.analysis.studies.trials import Player, Trial
from common.model.criteria import step_reward
from common.model.mission import Mission
from common.model.site import Criterion

FORMAT_VERSION = 1

# By mission id: when it really started and ended, as far as the log tells.
Actuals = Mapping[str, tuple[float | None, float | None]]


def compare_variants(
    sites: Mapping[str, Trial],
    criteria: Sequence[Criterion | None],
    policies: Sequence[str],
    actuals: Actuals,
    play: Player,
) -> Summary:
    """Every combination. A criterion of None is the site's own."""
    variants = list(product(sites, criteria, policies))
    varying = [len(choices) > 1 for choices in (sites, criteria, policies)]
    shown = varying if any(varying) else [False, False, True]
    trials = [_varied(sites[site], criterion, policy) for site, criterion, policy in variants]
    runs = [
        {
            "name": ", ".join(str(part) for part, show in zip(variant, shown, strict=True) if show),
            "site": variant[0],
            "fleet_size": len(sites[variant[0]].site.robots),
            "fleet_capacity": sum(r.capacity for r in sites[variant[0]].site.robots.values()),
            **summary,
        }
        for variant, summary in zip(variants, play(trials, "Comparing"), strict=True)
    ]
    return {
        "format_version": FORMAT_VERSION,
        "runs": runs,
        "actual": actual_figures(trials[0].missions, actuals),
        "assumptions": [
            *joint_assumptions({run["name"]: run["assumptions"] for run in runs}),
            *_unlike_dates(sites),
        ],
    }


def joint_assumptions(by_name: Mapping[str, Sequence[str]]) -> list[str]:
    """One that does not hold for all has the names of those for which it does."""
    holders: dict[str, list[str]] = {}
    for name, assumptions in by_name.items():
        for assumption in assumptions:
            holders.setdefault(assumption, []).append(name)
    return [
        text if len(names) >= len(by_name) else f"{' and '.join(names)}: {text}"
        for text, names in holders.items()
    ]


def _unlike_dates(sites: Mapping[str, Trial]) -> list[str]:
    dues = [[round(mission.due) for mission in trial.missions] for trial in sites.values()]
    if all(own == dues[0] for own in dues):
        return []
    return [
        "the sites derive different due dates, so each is held to its own; "
        "a `due` column in the trace holds them to the same"
    ]


def _varied(trial: Trial, criterion: Criterion | None, policy: str) -> Trial:
    site = trial.site.with_criterion(criterion)
    return dataclasses.replace(trial, site=site, policy=policy)


def actual_figures(missions: Sequence[Mission], actuals: Actuals) -> Summary | None:
    """Each figure is over the missions that have the times which it needs."""
    logged = [(mission, *actuals[mission.id]) for mission in missions if mission.id in actuals]
    starts = [(mission, start) for mission, start, _ in logged if start is not None]
    end_delays_s = [end - mission.due for mission, _, end in logged if end is not None]
    if not starts and not end_delays_s:
        return None
    start_delays_s = [start - mission.preferred_start for mission, start in starts]
    whole = [Served(m, "", s, e) for m, s, e in logged if s is not None and e is not None]
    figures: Summary = rounded(
        {
            "name": "actual",
            "missions": len(missions),
            "with_start": len(starts),
            "with_end": len(end_delays_s),
            "done": len(end_delays_s) or None,
            "on_time_share": mean([late_s <= ON_TIME_TOLERANCE_S for late_s in end_delays_s]),
            "mean_wait_s": mean([start - mission.release for mission, start in starts]),
            "mean_start_delay_s": mean(start_delays_s),
            "max_start_delay_s": max(start_delays_s, default=None),
            "mean_end_delay_s": mean(end_delays_s),
            "lateness_cost": fsum(one.cost for one in whole) if whole else None,
            "step_reward": fsum(step_reward(m, s, e) for m, _, s, e in whole) if whole else None,
        }
    )
    return figures
