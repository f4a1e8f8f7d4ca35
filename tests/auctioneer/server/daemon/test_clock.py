from itertools import pairwise

import pytest

from auctioneer.server.daemon.clock import SiteClock


class Machine:
    wall, monotonic = 1e9, 0.0

    def clock(self):
        return SiteClock(wall=lambda: self.wall, monotonic=lambda: self.monotonic)

    def run(self, clock, seconds):
        for _ in range(seconds):
            clock.steer()
            self.wall, self.monotonic = self.wall + 1, self.monotonic + 1
            yield clock.now()


@pytest.mark.parametrize("step_s", [-300, 300])
def test_a_step_of_the_wall_clock_is_taken_up_gradually(step_s):
    machine = Machine()
    clock, machine.wall = machine.clock(), machine.wall + step_s
    times = [clock.now(), *machine.run(clock, 7000)]
    assert all(0.949 < later - earlier < 1.051 for earlier, later in pairwise(times))
    assert times[-1] == pytest.approx(machine.wall, abs=0.01)


@pytest.mark.parametrize(("ahead_s", "followed_s"), [(-60, 0), (60, 60), (86400, 0)])
def test_a_restart_does_not_go_back_before_a_plausible_record(ahead_s, followed_s):
    clock = Machine().clock()
    clock.resume_from(1e9 + ahead_s)
    assert clock.now() == 1e9 + followed_s
