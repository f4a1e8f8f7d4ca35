"""Driving a leg. The robot finds its own way, so it is sent to each place that it knows."""

from robot_agent.drivers.interface import Context, Failed, Leg, Step
from robot_agent.drivers.mir.mission_queue import cut
from robot_agent.drivers.mir.monitor import Monitor
from robot_agent.drivers.mir.runner import MOVE, Runner
from robot_agent.drivers.reporting import report_time_left


def drive_leg(leg: Leg, step: Step, context: Context, runner: Runner, monitor: Monitor) -> None:
    catalogue = runner.insist(lambda: monitor.catalogue, step)
    moves = {place: job for place in leg.places if (job := catalogue.move_to(place))}
    if leg.end not in moves:
        raise Failed(f"the robot has no position for {leg.end}; set places.{leg.end}.position")
    tags = {cut(f"{MOVE} {place}"): place for place in moves}
    entry = runner.clear_way(step, keep=tags)
    if not monitor.place:
        # The agent has restarted, and the robot's coordinates do not tell where it is.
        ended = runner.last_done(step)
        monitor.place = tags.get(ended.tag, step.place) if ended else step.place
    way = leg.places[leg.places.index(tags[entry.tag]) :] if entry else _rest_of(leg, monitor)
    for number, place in enumerate(way):
        if place not in moves:
            continue
        report_time_left(context, leg, (monitor.place, *way[number:]))
        if entry is None:
            runner.clear_way(step)
            request = catalogue.request(moves[place], place, leg.stop)
            entry = runner.queue(request, f"{MOVE} {place}", step)
        monitor.heading = place
        runner.watch(entry, f"the move to {place}", step)
        monitor.arrive(place)
        entry = None


def _rest_of(leg: Leg, monitor: Monitor) -> tuple[str, ...]:
    place = monitor.place
    if place in leg.ahead and place not in leg.places:
        return ()
    if place not in leg.places:
        raise Failed(f"the robot has been moved off its way, and is now near {place}")
    if place == leg.end:
        return () if monitor.is_at(place) else (place,)
    return leg.places[leg.places.index(place) + 1 :]
