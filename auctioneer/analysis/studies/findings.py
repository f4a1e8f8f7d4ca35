"""A study's answer in words and rows, the same in the terminal and in its page."""

from auctioneer.analysis.results.figures import Summary
from auctioneer.wording import amount, count, duration, percent
from common.files.problems import counted

CURVE_HEADINGS = ("Robots", "Service", "Under noise", "Mean wait", "Utilisation", "Total cost")


def compared(comparison: Summary) -> list[Summary]:
    return [*comparison["runs"], *filter(None, [comparison["actual"]])]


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
    if impossible := sizing["missions_impossible"]:
        findings.append(
            f"No robot of the site can do {counted(impossible, 'mission')}; `replay` says why."
        )
    return findings


def _steady_finding(sizing: Summary) -> str:
    level = sizing["service_level"]
    if sizing["robots"]:
        return f"Smallest fleet with {level}: {counted(sizing['robots'], 'robot')}."
    if sizing["ceiling"] < sizing["target"]:
        return (
            f"No fleet gets {level}: with a robot ready at every origin it would be "
            f"{percent(sizing['ceiling'])}. Allow more time (end_slack_s, or --tolerance), "
            "or use quicker or abler robots."
        )
    best = max(sizing["curve"], key=lambda point: point["service"])
    return (
        f"No fleet tried, up to {counted(sizing['curve'][-1]['robots'], 'robot')}, gets {level}; "
        f"the best was {percent(best['service'])} with {best['robots']}. "
        "Raise --max-robots, or allow more time with --tolerance."
    )


def _noisy_finding(sizing: Summary) -> str:
    noise = f"With trips and missions about {sizing['noise'] * 100:g}% slower at random"
    runs = f"in every replay (of {sizing['noisy_runs']})"
    if robots := sizing["robots_under_noise"]:
        return f"{noise}, it takes {counted(robots, 'robot')} to meet it {runs}."
    most = counted(sizing["curve"][-1]["robots"], "robot")
    return f"{noise}, no fleet tried, up to {most}, met it {runs}."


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
