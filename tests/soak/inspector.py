"""Looks up in the store, while the faults go on, who is said to have each load on board."""

import time
from contextlib import closing, suppress

from auctioneer.server.store.database import open_database
from auctioneer.server.store.history import History
from auctioneer.server.store.protocol import StoreError
from tests.soak.checkers import Sighting

LOOK_EVERY_S = 3


def inspect(rig, sightings, stopping):
    """Past the daemons and their relays, since a deposed one may answer from an old view."""
    with closing(open_database(rig.database)) as database:
        history = History(database.engine)
        while not stopping.wait(LOOK_EVERY_S):
            for agent in rig.agents:
                with suppress(StoreError):
                    sightings += _look(agent, history)


def _look(agent, history):
    """Only a load that was on board both before and after the look proves anything."""
    before = _on_board(agent)
    records = {name: history.mission(name) for name, _ in before}
    at, after = time.time(), _on_board(agent) if before else set()
    return [
        Sighting(at, agent.name, name, records[name] and records[name].carrier)
        for name, _ in before & after
    ]


def _on_board(agent):
    latest = {entry["mission"]: entry for entry in agent.logged("handled")}
    return {(name, entry["at"]) for name, entry in latest.items() if entry["on"]}
