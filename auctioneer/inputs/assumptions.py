"""All that an answer rests on and the files did not say, each with what changes it."""

from collections.abc import Iterator
from itertools import pairwise

from auctioneer.inputs.abilities import Abilities
from auctioneer.inputs.traces.missions import Trace
from auctioneer.wording import duration, percent
from common.files.problems import counted
from common.model.mission import Mission
from common.model.site import Site

SKIPPED_SHOWN = 20


def assumptions(site: Site, trace: Trace) -> list[str]:
    return [
        *trace.notes,
        *_about_rows(trace),
        *_about_dates(site, trace),
        *site.notes,
        *_about_the_map(site, trace),
        *_about_shifts(site, trace),
        *_about_people(trace),
        *Abilities(site, dated=trace.dated).obstacles(trace.missions),
    ]


def unused_actuals(trace: Trace) -> list[str]:
    if not (trace.actuals or trace.actual_robots):
        return []
    return ["what the log says really happened plays no part; `compare` and `calibrate` use it"]


def _about_rows(trace: Trace) -> Iterator[str]:
    if skipped := trace.skipped:
        more = "; ..." if len(skipped) > SKIPPED_SHOWN else ""
        listed = "; ".join(skipped[:SKIPPED_SHOWN]) + more
        yield f"--skip-bad-rows left out {counted(len(skipped), 'row')}: {listed}"
    if trace.noticed:
        yield (
            f"{counted(len(trace.noticed), 'mission')} with no request time became known "
            f"{duration(trace.options.notice_s)} before the row's date; see --notice"
        )
    if trace.crews:
        yield (
            f"{counted(len(trace.crews), 'job')} for several carriers became a mission for each "
            "carrier, and they do not wait for each other; --column carriers= counts one"
        )


def _about_dates(site: Site, trace: Trace) -> Iterator[str]:
    """The nominal duration lies between the dates of the start and those of the end."""
    ends = starts = 0
    for request, mission in zip(trace.requests, trace.missions, strict=True):
        if len(set(mission.route)) == 1:
            continue
        given = (request.earliest_start, request.preferred_start, request.latest_start)
        if request.due is None and request.latest_end is None:
            ends += 1
        elif given == (None, None, None):
            starts += 1
    speeds = sorted({robot.loaded_speed for robot in site.robots.values()})
    own = " to ".join(dict.fromkeys(f"{speed:g}" for speed in speeds[:1] + speeds[-1:]))
    unlike = f", though robots carry at {own} m/s" if set(speeds) - {site.nominal_speed} else ""
    how = (
        f"the trip at {site.nominal_speed:g} m/s, the service and the family's end_slack_s"
        f"{unlike}; nominal_speed, at the top of the site file, sets that speed"
    )
    if ends:
        yield f"the due date of {counted(ends, 'mission')} is derived, and allows for {how}"
    if starts:
        yield (
            f"the start of {counted(starts, 'mission')} is derived from the due date, and is no "
            f"sooner than the family's early_s before the time for {how}"
        )


def _about_the_map(site: Site, trace: Trace) -> Iterator[str]:
    layout, index = site.map.layout, site.map.index

    def on_filled_pair(mission: Mission) -> bool:
        legs = pairwise(index[place] for place in mission.route)
        return any(site.filled_pairs[start * len(index) + end] for start, end in legs)

    if site.filled_pairs:
        filled, size = sum(map(on_filled_pair, trace.missions)), len(trace.missions)
        yield (
            f"{filled:,} of {counted(size, 'mission')} ({percent(filled / size)}) ran on a filled "
            'pair, not counting empty trips; add those pairs, or missing = "no_way" under '
            "[map.distances]"
        )
    if layout.distances is None and not layout.links and len(index) > 1:
        floors = " and floors" if len({place.floor for place in layout.places}) > 1 else ""
        yield f"trips are straight lines, through walls{floors}; give [map] links or distances"


def _about_people(trace: Trace) -> Iterator[str]:
    if prompt := sum(bool(m.confirm) and not m.confirm_wait_s for m in trace.missions):
        yield f"people confirm {counted(prompt, 'mission')} at once; see confirm_wait_s"


def _about_shifts(site: Site, trace: Trace) -> Iterator[str]:
    if site.shifts:
        days = f"in the timezone {site.timezone}"
        if not trace.dated:
            days = "with the trace's zero as midnight on a Monday (see --date)"
        yield (
            f"the shifts of {counted(len(site.shifts), 'robot')} are taken {days}; a mission under "
            "way is finished after hours, and utilisation counts the time off too"
        )
