"""What `status` and `explain` print."""

from collections.abc import Sequence

from auctioneer.cli.client.display import (
    Json,
    SiteClock,
    custody,
    mission_line,
    print_line,
    print_table,
    route,
)
from auctioneer.wording import amount, duration, percent
from common.model.dates import DATE_FIELDS

PLAN_SHOWN = 5


def print_robots(robots: Sequence[Json], clock: SiteClock) -> None:
    print_table(
        ("Robot", "State", "Place", "Battery", "Plan", "Loads"),
        [
            (
                r["id"],
                _state(r),
                _whereabouts(r, clock),
                _battery(r),
                _plan(r["plan"]),
                ", ".join(r["loads"]) or None,
            )
            for r in robots
        ],
    )


def print_ways(ways: Sequence[Json], clock: SiteClock) -> None:
    def waiter(each: Json) -> str:
        return f"{each['robot']} ({duration(max(clock.now - each['since'], 0))})"

    print_table(
        ("Way", "Room", "Held by", "Waiting"),
        [
            (
                w["name"],
                str(w["capacity"]),
                ", ".join(w["holders"]) or None,
                ", ".join(map(waiter, w["waiting"])) or None,
            )
            for w in ways
        ],
    )


def _state(robot: Json) -> str:
    flags = [flag for flag in ("drained", "leaving", "quiet", "lost") if robot[flag]]
    fault = [f"fault: {robot['fault']}"] if robot["fault"] else []
    queue = [f"waits for {robot['waits_for']}"] if robot["waits_for"] else []
    return ", ".join([robot["activity"] if robot["online"] else "offline", *flags, *queue, *fault])


def _whereabouts(robot: Json, clock: SiteClock) -> str | None:
    passed = [each["place"] for each in robot["route"] if each["at"] <= clock.now]
    place: str | None = passed[-1] if passed else robot["place"]
    return f"{place} > {robot['heading']}" if robot["heading"] not in (None, place) else place


def _battery(robot: Json) -> str | None:
    if robot["charge_wh"] is None or not robot["battery_wh"]:
        return None
    return percent(robot["charge_wh"] / robot["battery_wh"])


def _plan(names: Sequence[str]) -> str | None:
    more = f" and {len(names) - PLAN_SHOWN} more" if len(names) > PLAN_SHOWN else ""
    return ", ".join(names[:PLAN_SHOWN]) + more or None


def print_missions(missions: Sequence[Json], clock: SiteClock) -> None:
    print_table(
        ("Mission", "Status", "Robot", "Route", "End", "Due", "Note", "Phase", "Load"),
        [
            (
                *(mission["id"], mission["status"], mission["robot"], route(mission)),
                *(clock.show(mission["end"]), clock.show(mission["due"])),
                mission["reason"] or _lateness(mission),
                *(_phase(mission), custody(mission) or None),
            )
            for mission in missions
        ],
    )


def _phase(mission: Json) -> str | None:
    if mission["awaiting"]:
        return f"awaiting confirmation at {mission['awaiting']['place']}"
    phase: str | None = mission["phase"]
    return phase


def _lateness(mission: Json) -> str:
    return f"{duration(mission['late_s'])} late" if (mission["late_s"] or 0) >= 1 else ""


def print_mission(mission: Json, clock: SiteClock) -> None:
    print_line(mission_line(mission))
    names = ("family", "priority", "capability", "after", "pinned_to", "requested_by")
    times = ("requested", *DATE_FIELDS, "start", "end")
    rows = [
        ("phase", _phase(mission)),
        ("load", custody(mission)),
        ("route", route(mission)),
        *((name, mission[name]) for name in names if mission[name] is not None),
        *((name, clock.show(mission[name])) for name in times if mission[name] is not None),
        ("lateness", _lateness(mission)),
    ]
    print_table(("", ""), [(f"  {name.replace('_', ' ')}", text) for name, text in rows if text])


def print_story(story: Json, clock: SiteClock) -> None:
    print_mission(story["mission"], clock)
    print_line("")
    for event in story["events"]:
        print_line(f"{clock.show(event['at'])}  {_headline(event)}")
        if event["bids"]:
            headings = ("    Robot", "Bid", "Timing", "Energy", "Tie-break", "Start", "End")
            print_table((*headings, "Queueing"), [_bid_row(bid, clock) for bid in event["bids"]])
        for refusal in event["refusals"]:
            print_line(f"    {refusal['robot']} declined: {refusal['reason']}")
    if slower := story.get("slower"):
        print_line("")
        print_line("On its route, lately slower than the site file says:")
        for spot in slower:
            print_line(f"  {spot['text']}")


def print_queues(robot: str, ways: Sequence[Json], clock: SiteClock) -> None:
    for way in ways:
        for turn, waiter in enumerate(way["waiting"], 1):
            if waiter["robot"] == robot:
                print_line(
                    f"{clock.show(waiter['since'])}  {robot} is number {turn} in the queue for "
                    f"{way['name']}; recent waits there were {duration(way['usual_wait_s'])}"
                )


def _headline(event: Json) -> str:
    if event["kind"] == "round":
        outcome = f"awarded to {event['robot']}" if event["robot"] else "not awarded"
        words = [f"round {event['round']}:", outcome]
    else:
        link = "to" if event["kind"] in ("moved", "pinned") else "on"
        words = [
            event["kind"].replace("_", " "),
            event["from_robot"] and f"from {event['from_robot']}",
            event["robot"] and f"{link} {event['robot']}",
            event["by"] and f"by {event['by']}",
        ]
    return " ".join(filter(None, [*words, event["text"] and f"({event['text']})"]))


def _bid_row(bid: Json, clock: SiteClock) -> tuple[str, ...]:
    return (
        f"    {bid['robot']}",
        *(amount(bid[part]) for part in ("cost", "timing", "energy")),
        duration(bid["effort_s"]),
        *(clock.show(bid[moment]) for moment in ("start", "end")),
        f"{duration(bid['queue_s'])} ({amount(bid['queue'])})" if bid["queue_s"] else duration(0),
    )
