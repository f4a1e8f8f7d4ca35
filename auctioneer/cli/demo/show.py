"""The built-in hospital's trace, played to a real daemon and narrated from its history."""

import time
from collections import Counter, deque
from collections.abc import Callable
from pathlib import Path

import msgspec

from auctioneer.analysis.results.figures import Served, Summary, mean
from auctioneer.cli.client.client import Client, Json
from auctioneer.cli.client.display import route
from auctioneer.cli.client.feeding import Retiming, in_sending_order
from auctioneer.cli.demo.processes import START_PATIENCE_S, Processes, ProcessFailed
from auctioneer.inputs.traces.events import read_events
from auctioneer.inputs.traces.missions import read_trace
from auctioneer.inputs.traces.options import DEFAULT_OPTIONS
from auctioneer.wording import duration, moment
from common.files.site_file import load_site
from common.model.mission import Mission

HOSPITAL = Path(__file__).with_name("hospital")
LOOK_EVERY_S = 0.05
NOTABLE_WAIT_S = 10.0
SENTENCES = {
    "joined": "{robot} joins the fleet",
    "left": "{robot} leaves; its queued missions are auctioned again",
    "moved": "{mission} moves from {from_robot} to {robot}",
    "done": "{mission} is done by {robot}",
    "lost": "{robot} is lost: {text}",
    "interrupted": "{mission} is interrupted: {text}",
    "cancelled": "{mission} is cancelled",
}
UNDER_WAY = ("waiting", "assigned", "running")


class Show:
    def __init__(self, processes: Processes, client: Client, say: Callable[[str], None]) -> None:
        self._processes = processes
        self._client = client
        self._say = say
        self._site = load_site(HOSPITAL / "site.toml")
        self._trace = read_trace(HOSPITAL / "trace.csv", self._site, DEFAULT_OPTIONS)
        self._events = read_events(HOSPITAL / "events.csv", self._site, self._trace)
        self._zero = 0.0
        self._last_event = 0

    def play(self) -> Summary:
        self._gather_fleet()
        site, began = self._client.site(), time.monotonic()
        self._zero = site["now"]
        retiming = Retiming(daemon_zero=self._zero)
        unsent, events = deque(in_sending_order(self._trace.requests)), deque(self._events)
        while unsent or events or self._is_working():
            at = (time.monotonic() - began) * site["speed"]
            while unsent and unsent[0][0] <= at:
                self._client.submit(retiming.fields(unsent.popleft()[1]))
            while events and events[0].at <= at:
                event, processes = events.popleft(), self._processes
                act = processes.start_agent if event.event == "join" else processes.ask_to_leave
                act(event.robot or "")
            self.narrate()
        self.narrate()
        return _summary(self._client.missions())

    def _gather_fleet(self) -> None:
        latecomers = {event.robot for event in self._events if event.event == "join"}
        founders = [robot for robot in self._site.robots if robot not in latecomers]
        for robot in founders:
            self._processes.start_agent(robot)
        give_up_at = time.monotonic() + START_PATIENCE_S
        while sum(robot["online"] for robot in self._client.robots()["robots"]) < len(founders):
            if time.monotonic() > give_up_at:
                raise ProcessFailed("the agents did not join in time")
            self._processes.check()
            time.sleep(LOOK_EVERY_S)

    def _is_working(self) -> bool:
        """Missions that visitors add through the dashboard do not hold up the summary."""
        ours = {request.id for request in self._trace.requests}
        return any(mission["id"] in ours for mission in self._client.missions(UNDER_WAY))

    def narrate(self) -> None:
        """Say what has happened since the last call, and pause briefly."""
        self._processes.check()
        for event in self._client.events(self._last_event):
            self._last_event = event["id"]
            if sentence := self._sentence(event):
                self._say(f"{moment(max(event['at'] - self._zero, 0), None)}  {sentence}")
        time.sleep(LOOK_EVERY_S)

    def _sentence(self, event: Json) -> str:
        if (event["waited_s"] or 0) >= NOTABLE_WAIT_S:
            waited = duration(event["waited_s"])
            return f"{event['robot']} is through {event['way']}, after {waited} in its queue"
        if event["kind"] != "round":
            return SENTENCES.get(event["kind"], "").format_map(event)
        mission = self._client.mission(event["mission"])
        kind = " ".join(filter(None, [mission["priority"], mission["family"]]))
        what = f"{mission['id']} ({kind and kind + ', '}{route(mission)})"
        if not event["robot"]:
            return f"{what} waits: {event['text']}"
        bids = ", ".join(f"{bid['robot']} {bid['cost']:.1f}" for bid in event["bids"])
        return f"{what} is awarded to {event['robot']}; bids: {bids}"


def _summary(missions: list[Json]) -> Summary:
    done = [
        Served(msgspec.convert(each, Mission), each["robot"], each["start"], each["end"])
        for each in missions
        if each["status"] == "done" and each["start"] is not None
    ]
    return {
        "missions": len(missions),
        "done": len(done),
        "on_time": sum(one.on_time for one in done),
        "mean_wait_s": mean([one.start - one.mission.release for one in done]),
        "lateness_cost": sum(one.cost for one in done),
        "done_by": dict(sorted(Counter(one.robot for one in done).items())),
    }
