"""The wait for shared ways that a replay makes by itself, and that no delay must count again."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

import numpy as np
from msgspec.structs import replace

from auctioneer.analysis.calibration.observations import Observation
from auctioneer.analysis.calibration.settings import Setting, predicted_s, slopes
from auctioneer.analysis.studies.trials import Trial
from auctioneer.inputs.traces.missions import Trace
from common.model.mission import Mission
from common.model.routing import Floats
from common.model.site import Site

MISSIONS_REPLAYED = 600


def queueing_s(
    site: Site,
    trace: Trace,
    ways: list[Setting],
    fitted: Sequence[Observation],
    found: Sequence[Observation],
) -> Floats:
    """For each of `found`, the mean wait at the ways on its route, in a replay of `fitted`."""
    links = site.map.layout.links
    names = {way: {links[number].name for number in way.links} for way in ways}
    shared = [way for way in ways if names[way] & site.map.layout.shared.keys()]
    seconds = np.zeros(len(found))
    if not shared:
        return seconds
    waits_s = defaultdict(list)
    for crossing in (
        Trial(site=site, missions=_sample(site, trace, fitted), dated=trace.dated).run().passages
    ):
        waits_s[crossing.way].append(crossing.start - crossing.asked)
    at = predicted_s(site, found)
    for way in shared:
        own = [wait_s for name in names[way] for wait_s in waits_s[name or ""]]
        seconds += fmean(own or [0.0]) * (slopes(site, {}, way, found, at) > 0)
    return seconds


def _sample(site: Site, trace: Trace, fitted: Sequence[Observation]) -> list[Mission]:
    """Whole hours from all over the log, so that the traffic is as dense as it was."""
    hours = sorted({one.start // 3600 for one in fitted})
    loaded = sum(one.loaded for one in fitted)
    kept = set(hours[:: -(-loaded // MISSIONS_REPLAYED)])
    usual = {request.id for request in trace.requests if request.service_s is None}
    return [
        replace(
            mission,
            after=None,
            service_s=site.families[mission.family].service_s
            if mission.id in usual and mission.family in site.families
            else mission.service_s,
        )
        for mission in trace.missions
        if mission.release // 3600 in kept
    ]
