"""How likely each fault is, and the network that suffers them."""

from collections import Counter

from tests.faults.timeline import Crash

LATENCY_S = 0.002
# Each seed takes one chance from each row, so that some seeds meet a fault alone and some meet all.
CHANCES = {
    "lost message": (0, 0, 0.03, 0.25),
    "duplicated message": (0, 0, 0.05, 0.3),
    "reordered message": (0, 0.1, 0.5),
    "delayed message": (0, 0, 0.02, 0.1),
    "daemon crash at a commit": (0, 0, 0.01, 0.06),
    "daemon crash at a send": (0, 0, 0.005),
    "failed commit": (0, 0, 0.02),
    "slow store": (0, 0, 0, 0.05),
    "stalled link to the store": (0, 0, 0, 0.005),
    "commit that waits for a replica": (0, 0, 0, 0.01),
    "commit that is never answered": (0, 0, 0, 0.01),
    "agent crash between effects": (0, 0, 0.01, 0.04),
    "lost memory": (0, 0.3, 1),
    "failed step": (0, 0, 0.1, 0.4),
    "returned mission": (0, 0, 0.2),
    "button": (0, 0.5),
    "clock step": (0, 0.7),
}
# How long it takes to read the site file, and again to load the state.
START_UP_S = (0, 0, 0, 0, 0, 1, 4, 20)


class Weather:
    """Calm until `worsen` is called."""

    def __init__(self, draw):
        self.draw = draw
        self.chances = {}
        self.met = Counter()
        # These two are how the site is, not faults that pass.
        self.has_standby = False
        self.start_up_s = 0.0

    def worsen(self):
        self.chances = {fault: self.draw.choice(row) for fault, row in CHANCES.items()}
        self.has_standby = self.draw.random() < 0.6
        self.start_up_s = self.draw.choice(START_UP_S)

    def calm(self):
        self.chances = {}

    def strikes(self, fault):
        chance = self.chances.get(fault)
        if chance and self.draw.random() < chance:
            self.met[fault] += 1
            return True
        return False

    def may_crash(self, fault):
        if self.strikes(fault):
            raise Crash

    def downtime_s(self):
        return self.draw.uniform(0, self.draw.choice([0.1, 2, 10]))


class Network:
    """Worse than TCP: a frame may be lost, repeated or overtaken, and may outlive either end."""

    def __init__(self, timeline, weather):
        self._timeline = timeline
        self._weather = weather
        # Pairs of a robot and "up" or "down": the directions in which nothing gets through.
        self.cuts = set()

    def cut(self, robot, directions=("up", "down")):
        self._timeline.tell(robot.name, "is cut off", directions)
        self.cuts |= {(robot, direction) for direction in directions}

    def mend(self, robot):
        self._timeline.tell(robot.name, "is in reach")
        self.cuts -= {(robot, "up"), (robot, "down")}

    def carry(self, robot, direction, deliver, *parcel):
        weather = self._weather
        if (robot, direction) in self.cuts or weather.strikes("lost message"):
            return
        for _ in range(1 + weather.strikes("duplicated message")):
            self._timeline.after(self._delay_s(), deliver, *parcel)

    def _delay_s(self):
        weather = self._weather
        if weather.strikes("delayed message"):
            return weather.draw.uniform(0.3, weather.draw.choice([2, 12]))
        if weather.strikes("reordered message"):
            return weather.draw.uniform(0, 0.1)
        return LATENCY_S
