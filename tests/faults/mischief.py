"""What a seed's people do, and the faults that last: partitions, pauses, absences and twins."""

from auctioneer.core.events import Cancel, Close, Confirm, Drain, Edit, Lose, Pause, Pin, Settle
from robot_agent.core.events import Leave
from tests.faults.robot import Robot
from tests.faults.sites import draw_request


class Mischief:
    def __init__(self, world):
        self._world, self._draw, self._timeline = world, world.draw, world.timeline
        self._requests = []
        self._twins = []
        self.over = False

    def plan(self, span_s):
        draw, moment = self._draw, 0.0
        for robot in self._world.robots.values():
            robot.drives_on = draw.random() < 0.5
            robot.notice_s = draw.choice([0.0, 0.0, 0.2])
            robot.clock_offset, robot.clock_rate = draw.uniform(-1e5, 1e5), draw.uniform(0.99, 1.01)
        for _ in range(draw.randint(3, 9)):
            # Half of the requests come in bursts.
            moment = draw.choice([moment, draw.uniform(0, span_s * 0.7)])
            self._timeline.at(moment, self._request)
        self._acts = draw.sample(ACTS, draw.randint(2, len(ACTS)))
        for _ in range(draw.randint(2, 12)):
            self._timeline.at(draw.uniform(0, span_s), self._act, draw.choice(self._acts))
        for _ in range(draw.choice([0, 3, 10])):
            self._timeline.at(draw.uniform(0, span_s), self._settle_rashly)
        self._world.auditor.on_note = self._ambush

    def _ambush(self, note):
        """Chance alone would seldom hit the few milliseconds around an award or a grant."""
        if note.kind == "awaiting" and self._draw.random() < 0.6:
            self._later(self._tell, Confirm(note.mission))
        moments = ("started", "moved", "served", "interrupted")
        if note.kind in moments and note.mission and self._draw.random() < 0.2:
            act = self._draw.choice(self._acts)
            self._timeline.after(self._draw.uniform(0, 0.004), self._act, act, note)

    def _act(self, act, note=None):
        if self.over or not self._requests:
            return
        robots = self._world.robots
        robot = robots.get(note and note.robot) or self._draw.choice(list(robots.values()))
        self._world.weather.met[act.__name__.replace("_", " ")] += 1
        act(self, robot, note.mission if note else self._draw.choice(self._requests).id)

    def _later(self, action, *arguments):
        self._timeline.after(self._draw.uniform(0, self._draw.choice([3, 15])), action, *arguments)

    def _tell(self, command):
        if not self.over:
            self._world.daemon.receive(command)

    def _request(self):
        world = self._world
        self._requests.append(
            draw_request(self._draw, world.site, len(self._requests), world.daemon.now)
        )
        self._insist(self._requests[-1])

    def _insist(self, request):
        """A requester with no answer sends the same request again."""
        if request.id not in self._world.auditor.accepted and not self.over:
            self._tell(request)
            self._timeline.after(2.0, self._insist, request)

    def _settle_rashly(self):
        """With no regard for where the robot is, or what it has done."""
        draw, world = self._draw, self._world
        for name, status in world.auditor.statuses.items():
            if status in ("interrupted", "cancelled"):
                action = draw.choice(["retry", "retry", "done", "cancel", "return"])
                origin = draw.choice([None, draw.choice(list(world.site.map.index))])
                self._tell(Settle(name, action, origin if action == "retry" else None))

    def partition(self, robot, _mission):
        directions = self._draw.choice([("up", "down"), ("up", "down"), ("up",), ("down",)])
        self._world.network.cut(robot, directions)
        self._later(self._world.network.mend, robot)

    def agent_kill(self, robot, _mission):
        robot.crash()

    def daemon_kill(self, _robot, _mission):
        self._world.daemon.crash()

    def agent_pause(self, robot, _mission):
        robot.pause()
        self._later(robot.resume)

    def daemon_pause(self, _robot, _mission):
        self._world.daemon.pause()
        self._later(self._world.daemon.resume)

    def leave(self, robot, _mission):
        robot.receive(Leave())
        self._later(robot.start)

    def robot_fault(self, robot, _mission):
        robot.set_fault("a wheel is stuck")
        self._later(robot.set_fault, None)

    def slow_step(self, robot, _mission):
        robot.chassis.delay(self._draw.uniform(1, 200))

    def twin(self, robot, _mission):
        """Another robot is started under the same id. Two bodies cannot share one claim."""
        if self._world.site.map.ways.held_at or self._world.site.map.layout.shared:
            return
        spec = self._world.site.robots[robot.id]
        self._twins.append(Robot(self._world, spec, f"{robot.id}-twin{len(self._twins)}"))
        self._twins[-1].start()

    def revocation(self, robot, _mission):
        self._tell(Lose(robot.id, "its key was revoked"))

    def cancel(self, _robot, mission):
        self._tell(Cancel(mission))

    def edit(self, _robot, mission):
        later = self._world.daemon.now + self._draw.uniform(0, 200)
        changes = [{"priority": "urgent"}, {"earliest_start": later}, {"due": later}]
        self._tell(Edit(mission, self._draw.choice(changes)))

    def pin(self, robot, mission):
        self._tell(Pin(mission, self._draw.choice([robot.id, None])))

    def drain(self, robot, _mission):
        self._tell(Drain(robot.id))
        self._later(self._tell, Drain(robot.id, drained=False))

    def closure(self, _robot, _mission):
        link = self._draw.choice(self._world.site.map.layout.links)
        self._tell(Close((link.start, link.end)))
        self._later(self._tell, Close((link.start, link.end), closed=False))

    def fleet_pause(self, _robot, _mission):
        self._tell(Pause())
        self._later(self._tell, Pause(paused=False))

    def stop(self):
        """Every fault ends. What operators have closed or drained stays so, until they undo it."""
        world, self.over = self._world, True
        world.weather.calm()
        world.network.cuts.clear()
        world.daemon.resume()
        world.daemon.start()
        for robot in world.robots.values():
            robot.resume()
            if robot.fault:
                robot.set_fault(None)
        for twin in self._twins:
            twin.kill()
            twin.chassis.halt()
            twin.retired = True


ACTS = [
    Mischief.partition,
    Mischief.partition,
    Mischief.agent_kill,
    Mischief.daemon_kill,
    Mischief.agent_pause,
    Mischief.daemon_pause,
    Mischief.leave,
    Mischief.robot_fault,
    Mischief.slow_step,
    Mischief.twin,
    Mischief.revocation,
    Mischief.cancel,
    Mischief.edit,
    Mischief.pin,
    Mischief.drain,
    Mischief.closure,
    Mischief.fleet_pause,
]
