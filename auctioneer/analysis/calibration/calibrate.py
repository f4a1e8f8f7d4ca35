"""Fit a site to a log, write it, and test what was written on the days that were kept back."""

from pathlib import Path

import numpy as np

from auctioneer.analysis.calibration.observations import Observation, logged, observations, split
from auctioneer.analysis.calibration.queues import queueing_s
from auctioneer.analysis.calibration.regression import Estimate, Fit, fit
from auctioneer.analysis.calibration.settings import (
    Changes,
    Setting,
    changed,
    predicted_s,
    settings_of,
    value_of,
)
from auctioneer.analysis.calibration.site_edit import fitted_text
from auctioneer.analysis.results.figures import Summary, rounded
from auctioneer.inputs.traces.missions import Trace
from common.errors import InputError
from common.files.problems import counted
from common.files.site_file import read_site
from common.model.site import Site

FORMAT_VERSION = 1
FEWEST_MISSIONS = 15
# Longer rides make longer queues, which leave less for the rides; this settles in a few turns.
QUEUE_TURNS = 4


def calibrate_site(site: Site, source: Path, trace: Trace, target: Path) -> Summary:
    if not site.robots:
        raise InputError(f"{source}: no [[robots]]; describe one, for its speeds to be fitted")
    done = logged(trace)
    found = observations(site, trace, done)
    if (usable := sum(one.loaded for one in found)) < FEWEST_MISSIONS:
        raise InputError(
            f"only {usable} of {counted(len(trace.missions), 'mission')} have an actual start and "
            f"end, and a robot to themselves; it takes {FEWEST_MISSIONS}. In a log, name the "
            "columns with --column actual_start=HEADER --column actual_end=HEADER"
        )
    fitted, kept_back, tested_on = split(found, site.timezone if trace.dated else None)
    settings = settings_of(site, found)
    result = _fit_with_queues(site, trace, settings, fitted)
    changes = _with_empty_speeds(result.changes, settings)
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_text(fitted_text(source, target, site, changes), "utf-8", newline="\n")
    written = read_site(target)
    tests = [one for one in kept_back if one.loaded]

    def errors(tested: Site) -> Summary:
        expected_s = predicted_s(tested, tests) + queueing_s(tested, trace, settings, fitted, tests)
        errors_s = expected_s - [one.seconds for one in tests]
        return {"mean_error_s": float(np.abs(errors_s).mean()), "bias_s": float(errors_s.mean())}

    return {
        "format_version": FORMAT_VERSION,
        "missions_fitted": sum(one.loaded for one in fitted),
        "missions_tested": len(tests),
        "tested_on": tested_on,
        "before": rounded(errors(site)) if tests else None,
        "after": rounded(errors(written)) if tests else None,
        "settings": [_row(site, written, s, result.estimates.get(s), changes) for s in settings],
        "assumptions": _assumptions(site, written, changes, result, len(done) - usable),
    }


def _fit_with_queues(
    site: Site, trace: Trace, settings: list[Setting], found: list[Observation]
) -> Fit:
    loaded = np.array([one.loaded for one in found])
    missions, trips = ([o for o in found if o.loaded == side] for side in (True, False))
    empty = [setting for setting in settings if setting.key == "speed_empty"]
    others = [setting for setting in settings if setting not in empty]
    queues_s = queueing_s(site, trace, settings, found, found)
    for turn in range(QUEUE_TURNS if site.map.layout.shared else 1):
        # The gaps between missions hold breaks too, so they have no say in the rest.
        first = fit(site, {}, others, missions, queues_s[loaded])
        second = fit(site, first.changes, empty, trips, queues_s[~loaded])
        result = Fit(first.estimates | second.estimates, first.freaks + second.freaks)
        if site.map.layout.shared and turn + 1 < QUEUE_TURNS:
            so_far = changed(site, _with_empty_speeds(result.changes, settings))
            queues_s = (queues_s + queueing_s(so_far, trace, settings, found, found)) / 2
    return result


def _with_empty_speeds(changes: Changes, settings: list[Setting]) -> Changes:
    """One that the log cannot tell changes as the loaded speed does."""
    loaded = {s.robots: change for s, change in changes.items() if s.key == "speed_loaded"}
    alike = {s: loaded[s.robots] for s in settings if s.key == "speed_empty" and s.robots in loaded}
    return {**alike, **changes}


def _row(
    site: Site, written: Site, setting: Setting, estimate: Estimate | None, changes: Changes
) -> Summary:
    after, error = value_of(written, setting), estimate.standard_error if estimate else None
    if error is not None and setting.is_speed:
        error *= after / (1 + changes[setting])
    row: Summary = rounded(
        {
            "key": setting.key,
            "of": setting.name,
            "before": value_of(site, setting),
            "after": after,
            "standard_error": error,
            "observations": estimate.observations if estimate else 0,
        }
    )
    return row


def _assumptions(
    site: Site, written: Site, changes: Changes, result: Fit, shared: int
) -> list[str]:
    wanted = changed(site, changes).robots
    unwritten = [
        name
        for name, robot in written.robots.items()
        if abs(robot.loaded_speed / wanted[name].loaded_speed - 1) > 0.01
    ]
    keys = {setting.key for setting in changes}
    notes = {
        f"left out {counted(shared, 'mission')} that shared a robot, or have no path": shared,
        f"left out {counted(result.freaks, 'freak time')}, far from all the others": result.freaks,
        "the empty speed changed as the loaded one did; with --column actual_robot=HEADER and "
        "jobs back to back, it is fitted": changes.keys() - result.estimates.keys(),
        "service_s takes all the change in handling, as a log does not part it from drop_s; "
        "derived due dates move with it": "service_s" in keys,
        "delays leave out the queues that the site's own fleet makes in a replay; "
        "[[robots]] should be the fleet of the log": "delay_s" in keys and site.map.layout.shared,
        f"the speeds of {counted(len(unwritten), 'robot')} stand in a table, and are not "
        "changed; edit it": unwritten,
    }
    return [note for note, applies in notes.items() if applies]
