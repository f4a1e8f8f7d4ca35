"""The simulated robot, which also logs what its body does, before its agent hears of it."""

import time
from itertools import pairwise

import structlog

from robot_agent.drivers.interface import Stopped
from robot_agent.drivers.simulated import SimulatedDriver

log = structlog.get_logger()


class Witness(SimulatedDriver):
    def drive(self, leg, step):
        """A leg through a way is driven whole, with the way held. One cut by a kill is unlogged."""
        began = time.time()
        super().drive(leg, step)
        hops = zip(leg.links, pairwise(leg.places), strict=False)
        for way in {self.context.map.ways.way_of(link, *ends) for link, ends in hops} - {None}:
            log.info("rode", way=way, began=began, ended=time.time())

    def act(self, stop, step):
        try:
            super().act(stop, step)
        except Stopped:
            # A loading that was logged just before a kill is done again, and may be broken off.
            if stop.kind == "load":
                _log_handling(stop, on=False)
            raise
        if stop.kind in ("load", "unload", "return"):
            _log_handling(stop, on=stop.kind == "load")


def _log_handling(stop, *, on):
    log.info("handled", mission=stop.mission.id, on=on, at=time.time())
