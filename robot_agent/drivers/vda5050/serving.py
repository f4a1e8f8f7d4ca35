"""Acting at a stop. Each stop has an order of its own, sent once the vehicle stands there.

So a vehicle that drives on after a failed action, or has lost its link, never leaves a place
without its load.
"""

from collections.abc import Sequence

from robot_agent.drivers.interface import Failed, Step, Stopped
from robot_agent.drivers.vda5050.actions import Task
from robot_agent.drivers.vda5050.dialogue import Refused
from robot_agent.drivers.vda5050.geography import Whereabouts
from robot_agent.drivers.vda5050.orders import purpose_of
from robot_agent.drivers.vda5050.state import State
from robot_agent.drivers.vda5050.vehicle import Vehicle


class Serving:
    def __init__(self, vehicle: Vehicle) -> None:
        self._vehicle, self._history, self._dialogue = vehicle, vehicle.history, vehicle.dialogue

    def perform(self, tasks: Sequence[Task], step: Step, *, vouch: bool = False) -> None:
        """With `vouch`, a failure says whether the first task surely left nothing on board."""
        for number, task in enumerate(tasks):
            self._see_through(task, step, vouch and not number)

    def follow(self, tasks: Sequence[Task], step: Step, *, vouch: bool = False) -> None:
        """Go on from the task that the vehicle has. If it has none, nothing is begun."""
        if not any(task.actions or task.by_way for task in tasks):
            self.perform(tasks, step)
            return
        states, history = self._dialogue.states(step.stopping.is_set), self._history
        next(states)
        is_sure = any(history.has_taken(task.order_id) for task in tasks)
        is_sure = is_sure or self._dialogue.catch_up(tasks[0].order_id)
        taken = [number for number, task in enumerate(tasks) if history.has_taken(task.order_id)]
        if not taken:
            # A vehicle keeps an order's id until the next: here, that of the trip to the stop.
            unserved = is_sure and purpose_of(next(states).order_id) and self._is_empty(tasks[0])
            reason = "the agent restarted, and the vehicle has no order of this mission"
            raise Failed(reason, nothing_on_board=vouch and bool(unserved))
        self.perform(tasks[taken[-1] :], step, vouch=vouch and not taken[-1])

    def _see_through(self, task: Task, step: Step, vouch: bool) -> None:
        vehicle = self._vehicle
        vehicle.abandoned = ""
        try:
            if task.actions or task.by_way:
                self._submit(task, step, vouch)
                self._watch(task, step)
        except (Failed, Stopped) as ending:
            vehicle.abandoned = task.order_id
            ending.nothing_on_board = vouch and self._is_unserved(task, ending)
            raise
        vehicle.clock.dwell(task.dwell_s / vehicle.context.speed, step)

    def _submit(self, task: Task, step: Step, vouch: bool) -> None:
        vehicle, history, restarts = self._vehicle, self._history, self._history.restarts

        def is_pressed() -> bool:
            """A load that the vehicle has not been told to take is better left to another."""
            return step.stopping.is_set() or (vouch and not self._dialogue.copies_of(task.order_id))

        for state in self._dialogue.states(is_pressed):
            if history.has_taken(task.order_id):
                return
            if history.restarts != restarts and self._dialogue.copies_of(task.order_id):
                raise Failed(f"the vehicle restarted as it was given its order at {task.place}")
            if state.is_busy and purpose_of(state.order_id):
                self._dialogue.cancel()
            elif not (state := vehicle.when_ready(step)).is_busy:
                here, way = self._approach(task, state)
                order = vehicle.writer(state, task.place).write(task.order_id, here, way)
                order.nodes[-1]["actions"] += task.written(vehicle.settings)
                if self._dialogue.submit(order.message(), step, only_once=True):
                    return

    def _approach(self, task: Task, state: State) -> tuple[Whereabouts, list[str]]:
        vehicle, way = self._vehicle, [task.place]
        if task.by_way and (here := vehicle.locate(state)):
            start = vehicle.geography.resting_place(here, here.place)
            if not (way := vehicle.context.route(start, task.place, loaded=True)):
                raise Failed(f"no path from {start} to {task.place}")
        way = vehicle.geography.by_nodes(way)
        here, first = vehicle.entry(state, way)
        return vehicle.lead_in(here, state), way[first:]

    def _watch(self, task: Task, step: Step) -> None:
        history, clock = self._history, self._vehicle.clock
        busy_at, node_id = clock.now(), self._vehicle.geography.node_id(task.place)

        def is_done(state: State) -> bool:
            still_at_it = state.order_id == task.order_id and state.is_busy
            served = self._is_finished(task) if task.actions else state.last_node_id == node_id
            return served and not still_at_it

        for state in self._dialogue.states(step.stopping.is_set):
            if is_done(state):
                return
            failure = self._failure(task, state)
            if state.order_id != task.order_id:
                lost = "the vehicle dropped its order: it restarted, or took another"
                raise Failed(failure or lost)
            if failure or step.stopping.is_set():
                if is_done(self._dialogue.halt(failure)) or self._is_finished(task):
                    return
                raise Failed(failure) if failure else Stopped
            # The parts of a state may lag behind each other for a moment.
            if state.is_busy:
                busy_at = clock.now()
            elif clock.now() - busy_at > self._dialogue.timeouts.resend_s:
                mode = f" in {state.mode} mode" if history.takeover_mode == state.mode else ""
                raise Failed(f"the vehicle ended its order at {task.place}{mode} with no result")

    def _failure(self, task: Task, state: State) -> str | None:
        failures = filter(None, map(self._history.failure_of, task.action_ids))
        if failure := next(failures, None):
            return failure
        about = {task.order_id, *task.action_ids}
        for error in state.errors:
            if error.level == "FATAL" or (error.level == "CRITICAL" and error.references & about):
                return f"the vehicle reports {error}"
        return None

    def _is_finished(self, task: Task) -> bool:
        return {self._history.status_of(name) for name in task.action_ids} == {"FINISHED"}

    def _is_unserved(self, task: Task, ending: Failed | Stopped) -> bool:
        if not self._history.has_taken(task.order_id):
            unsent = not self._dialogue.copies_of(task.order_id)
            return unsent or isinstance(ending, Refused) or ending.nothing_on_board
        statuses = {self._history.status_of(name) for name in task.action_ids}
        state = self._vehicle.link.latest
        tells = isinstance(state, State) and self._vehicle.loads(state) is not None
        return statuses == {"FAILED"} and tells and self._is_empty(task)

    def _is_empty(self, task: Task) -> bool:
        """As far as it says, it has nothing on board but the other missions' loads."""
        state = self._vehicle.link.latest
        if isinstance(state, str) or state.is_busy:
            return False
        loads = self._vehicle.loads(state) or ()
        others = set(self._vehicle.context.loads) - {task.mission.id}
        return task.mission.id not in loads and len(loads) <= len(others)
