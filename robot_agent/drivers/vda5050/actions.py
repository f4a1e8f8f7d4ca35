"""What the vehicle is to do at a stop, from the settings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from robot_agent.drivers.common_settings import filled
from robot_agent.drivers.interface import Mission, Stop
from robot_agent.drivers.vda5050.dialects import Json
from robot_agent.drivers.vda5050.settings import Action, Settings

# The standard's actions that have a `loadId`.
HANDLING = ("pick", "drop")


@dataclass(frozen=True)
class Task:
    """One order's worth. Its ids follow from the step's, so a restarted agent knows them."""

    order_id: str
    mission: Mission
    place: str
    actions: Sequence[Action]
    # Site seconds to stand there afterwards.
    dwell_s: float = 0.0
    # Whether the same order takes the vehicle there.
    by_way: bool = False

    @property
    def action_ids(self) -> list[str]:
        return [f"{self.order_id}-{count}" for count in range(len(self.actions))]

    def written(self, settings: Settings) -> list[Json]:
        here = settings.places.get(self.place)
        listed = []
        for action, name in zip(self.actions, self.action_ids, strict=True):
            given = action.parameters | (here.parameters if here else {})
            if action.type in HANDLING and "loadId" not in (*given, *settings.omit):
                given["loadId"] = self.mission.id
            parameters = filled(given, self.mission, self.place)
            listed.append(written(action.type, name, action.blocking, parameters))
        return listed


def tasks_at(stop: Stop, step_id: str, settings: Settings) -> list[Task]:
    first, dwell_s, last = settings.work_for(stop.mission).at(stop)
    task = Task(step_id, stop.mission, stop.place, first, dwell_s)
    return [task, Task(f"{step_id}e", stop.mission, stop.place, last)] if last else [task]


def tasks_of_whole(mission: Mission, step_id: str, settings: Settings) -> list[Task]:
    """As an agent that took whole missions numbered them."""
    work = settings.work_for(mission)
    at_each = (work.origin, *[work.stop] * len(mission.stops), work.destination)
    first, *rest = (
        Task(f"{step_id}-{number}", mission, place, actions, by_way=True)
        for number, (place, actions) in enumerate(zip(mission.route, at_each, strict=True))
    )
    return [replace(first, dwell_s=mission.service_s if work.dwell else 0.0), *rest]


def written(kind: str, name: str, blocking: str, parameters: Mapping[str, Any]) -> Json:
    action: Json = {"actionType": kind, "actionId": name, "blockingType": blocking}
    listed = [{"key": key, "value": value} for key, value in parameters.items()]
    return action | ({"actionParameters": listed} if listed else {})
