"""Jobs for several carriers, each of whom has a mission of their own."""

from collections.abc import Mapping, Sequence

from auctioneer.analysis.results.figures import served
from auctioneer.analysis.results.run import Outcome, Run
from auctioneer.inputs.abilities import Abilities
from auctioneer.wording import duration
from common.files.problems import counted
from common.model.mission import Mission
from common.model.site import Site

Crews = Mapping[str, Sequence[str]]


def short_handed(
    site: Site, missions: Sequence[Mission], crews: Crews, *, dated: bool
) -> dict[str, Outcome]:
    """The carriers that the fleet is too small for: one robot going twice is not two robots."""
    if not crews:
        return {}
    abilities, by_id = Abilities(site, dated=dated), {m.id: m for m in missions}
    left = {}
    for others in crews.values():
        able = len(abilities.durations_s(by_id[others[0]])) if others[0] in by_id else 0
        reason = f"needs {len(others) + 1} carriers, and {able} can do it; add [[robots]]"
        for name in others[able - 1 :] if able else ():
            left[name] = Outcome(by_id[name], "waiting", reason=reason)
    return left


def how_crews_met(run: Run, crews: Crews) -> list[str]:
    """How far the model was from carriers who go together."""
    done = {one.mission.id: one for one in served(run.outcomes)}
    whole = [
        [done[name] for name in (job, *others)]
        for job, others in crews.items()
        if done.keys() >= {job, *others}
    ]
    if not whole:
        return []
    apart = sum(len({one.robot for one in crew}) == len(crew) for crew in whole)
    gaps_s = [max(one.start for one in crew) - min(one.start for one in crew) for crew in whole]
    return [
        f"of {counted(len(whole), 'job')} done by several carriers, {apart:,} had a different "
        f"robot for each; the last began {duration(sum(gaps_s) / len(whole))} after the first on "
        "average, a wait that the family's service_s can stand for"
    ]
