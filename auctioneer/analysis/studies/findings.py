"""A study's answer in words and rows, the same in the terminal and in its page."""

from math import inf

from auctioneer.analysis.results.figures import Summary
from auctioneer.analysis.studies.service_level import SHARE_TOLERANCE
from auctioneer.analysis.studies.way_limit import way_findings
from auctioneer.wording import amount, count, duration, percent
from common.files.problems import counted

CURVE_HEADINGS = ("Robots", "Service", "Under noise", "Mean wait", "Utilisation", "Total cost")
HOUR_HEADINGS = ("Hour", "Missions", "Service", "At work: mean", "At work: most", "On shift")
# Small changes move one trace's cost by about this share.
CLOSE_COSTS = 0.1


def compared(comparison: Summary) -> list[Summary]:
    return [*comparison["runs"], *filter(None, [comparison["actual"]])]


def comparison_answer(comparison: Summary) -> str | None:
    """Between sites, such as one with drawers and one with more robots."""
    runs = comparison["runs"]
    if len({run["site"] for run in runs}) < 2:
        return None
    ranked = sorted(runs, key=lambda run: (run["missions"] - run["done"], run["total_cost"]))
    best = ranked[0]
    rival = next(run for run in ranked if run["site"] != best["site"])
    close = best["total_cost"] >= (1 - CLOSE_COSTS) * rival["total_cost"]
    if close and best["done"] == rival["done"]:
        return f"Too close to call on this trace: {_outcome(best)}, and {_outcome(rival)}."
    return f"Best: {_outcome(best)}. Next: {_outcome(rival)}."


def _outcome(run: Summary) -> str:
    fleet = counted(run["fleet_size"], "robot")
    if run["fleet_capacity"] != run["fleet_size"]:
        fleet += f" with room for {run['fleet_capacity']:g} in all"
    return (
        f"{run['name']} ({fleet}) has {count(run['done'])} done and "
        f"{percent(run['on_time_share'])} on time, at a cost of {amount(run['total_cost'])}"
    )


def comparison_notes(comparison: Summary) -> list[str]:
    notes = [
        f"{run['name']}: {counted(left, 'mission')} not done, and not in its lateness or delays."
        for run in comparison["runs"]
        if (left := run["missions"] - run["done"] - run["statuses"]["cancelled"])
    ]
    actual = comparison["actual"]
    if actual and min(actual["with_start"], actual["with_end"]) < actual["missions"]:
        notes.append(
            f"actual: of {counted(actual['missions'], 'mission')}, the log has a start for "
            f"{count(actual['with_start'])} and an end for {count(actual['with_end'])}; "
            "its figures cover only those."
        )
    return notes


def sizing_findings(sizing: Summary) -> list[str]:
    """The answer first."""
    findings = [_steady_finding(sizing)]
    if sizing["robots"] and sizing["noisy_runs"]:
        findings.append(_noisy_finding(sizing))
    if sizing["fleet"]:
        kinds = (f"{name}{f' x {n}' if n > 1 else ''}" for name, n in sizing["fleet"].items())
        findings.append(f"The fleet of {sizing['robots']}: {', '.join(kinds)}.")
    findings += [
        f"That fleet leaves {counted(left, 'mission')} not done."
        for point in sizing["curve"]
        if point["robots"] == sizing["robots"] and (left := sizing["missions"] - point["done"])
    ]
    larger = (p for p in sizing["curve"] if p["robots"] > (sizing["robots"] or inf))
    if short := [
        str(p["robots"]) for p in larger if p["service"] < sizing["target"] - SHARE_TOLERANCE
    ]:
        findings.append(f"The answer is near the edge: {' and '.join(short)} fell short again.")
    findings += way_findings(sizing)
    if stopped := sizing["ruled_out"]:
        tried = (f"{r['robots']}{' under noise' if r['under_noise'] else ''}" for r in stopped)
        findings.append(
            f"Stopped once they could not meet it: {', '.join(dict.fromkeys(tried))}. "
            "--full-curve replays them to the end."
        )
    findings += [f"With {sizing['hours_robots']}: {line}." for line in sizing["not_done"]]
    if impossible := sizing["missions_impossible"]:
        findings.append(f"No robot of the site can do {counted(impossible, 'mission')}.")
    findings += [f"Whatever the fleet: {obstacle}." for obstacle in sizing["obstacles"]]
    return findings


def _steady_finding(sizing: Summary) -> str:
    level = sizing["service_level"]
    if sizing["robots"]:
        return f"Smallest fleet with {level}: {counted(sizing['robots'], 'robot')}."
    if sizing["ceiling"] < sizing["target"]:
        return (
            f"No fleet gets {level}: with a robot ready at every origin it would be "
            f"{percent(sizing['ceiling'])}."
        )
    advice = " Raise --max-robots, or allow more time with --tolerance."
    if sizing["way_limit"] and sizing["way_limit"]["is_limit"]:
        advice = ""
    best = max(sizing["curve"], key=lambda point: point["service"])
    return (
        f"No fleet tried, up to {counted(sizing['most_tried'], 'robot')}, gets {level}; "
        f"the best was {percent(best['service'])} with {best['robots']}.{advice}"
    )


def _noisy_finding(sizing: Summary) -> str:
    noise = f"With trips and missions about {sizing['noise'] * 100:g}% slower at random"
    runs = f"in every replay (of {sizing['noisy_runs']})"
    if robots := sizing["robots_under_noise"]:
        return f"{noise}, it takes {counted(robots, 'robot')} to meet it {runs}."
    most = counted(sizing["most_tried"], "robot")
    return f"{noise}, no fleet tried, up to {most}, met it {runs}."


def hours_title(sizing: Summary) -> str:
    return f"Need by hour of the day, with {counted(sizing['hours_robots'], 'robot')}"


def hour_row(hour: Summary) -> tuple[str, ...]:
    return (
        f"{hour['hour']:02}:00",
        count(hour["missions"]),
        percent(hour["service"]),
        f"{hour['busy_mean']:.1f}",
        count(hour["busy_most"]),
        count(hour["on_shift"]),
    )


def curve_row(point: Summary) -> tuple[str, ...]:
    spread = " to ".join(dict.fromkeys(percent(point[key]) for key in ("noisy_min", "noisy_max")))
    return (
        count(point["robots"]),
        percent(point["service"]),
        spread,
        duration(point["mean_wait_s"]),
        percent(point["utilisation"]),
        amount(point["total_cost"]),
    )
