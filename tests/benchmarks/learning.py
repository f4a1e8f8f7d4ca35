"""How far from the truth robots expect their missions to end, with and without learned times."""

import dataclasses
from itertools import pairwise

import numpy as np
from msgspec.structs import replace

from auctioneer.analysis.replay.noise import noisy_paces
from auctioneer.analysis.replay.playback import Playback
from auctioneer.analysis.replay.policies import POLICIES
from auctioneer.core.settings import Settings
from common.model.learned import Learned, Paces
from common.model.site_map import SiteMap
from tests.benchmarks.harness import DAY, on_all_cores, table
from tests.support.cases import load

FROM_HOUR, TO_HOUR = 8, 12
CORRIDOR = [f"hall-0{part}" for part in "abcde"]
HALF_SPEED = Paces(links=tuple((*pair, 2.0) for pair in pairwise(CORRIDOR)))
# The noise, and the paces at which the bodies really move.
CASES = {
    "`--noise 0.1`": (0.1, Paces()),
    "`--noise 0.3`": (0.3, Paces()),
    "The ground floor's corridor at half speed": (0.0, HALF_SPEED),
}


def errors_s(noise, real_paces, learn_times):
    """For each mission, its real end less the end that its robot planned when it started."""
    site, day = load(DAY)
    site = dataclasses.replace(site, auction=replace(site.auction, learn_times=learn_times))
    missions = [each for each in day if FROM_HOUR <= each.requested / 3600 < TO_HOUR]
    settings = Settings(
        site=site,
        epoch="replay",
        trading=POLICIES["auction"].trading,
        heartbeats=False,
        dated=False,
    )
    played = Playback(settings, missions, (), "auction", noisy_paces(site, noise, 0))
    real_map = SiteMap(site.map.layout, learned=Learned(paces=real_paces))
    for robot in played.simulation.robots.values():
        robot.body.vehicle = robot.body.vehicle.with_map(real_map)
    expected = {}

    def watch(_now, _ended):
        for record in played.simulation.core.missions.values():
            if record.status == "running":
                expected.setdefault(record.id, record.end)

    played.run(None, watch)
    return np.array([outcome.end - expected[outcome.mission.id] for outcome in played.outcomes()])


def _cell(errors):
    sizes = abs(errors)
    return f"{sizes.mean():.1f} / {np.percentile(sizes, 95):.0f} / {errors.mean():+.1f}"


def section():
    runs = [(*case, learn_times) for case in CASES.values() for learn_times in (False, True)]
    errors = dict(zip(runs, on_all_cores(errors_s, runs), strict=True))
    rows = [
        [label, *(_cell(errors[*case, learn_times]) for learn_times in (False, True))]
        for label, case in CASES.items()
    ]
    return (
        "## Learned times\n\nA mission's real end, less the end that its robot planned as it "
        "started, in seconds: mean size / 95th percentile of size / mean. These are the day's "
        f"{len(errors[runs[0]]):,} missions from {FROM_HOUR}:00 to {TO_HOUR}:00, with nothing "
        "learned before.\n\n" + table(["Really", "`learn_times = false`", "The default"], rows)
    )


if __name__ == "__main__":
    print(section())
