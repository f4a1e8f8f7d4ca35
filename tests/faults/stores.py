"""A store in memory, and the faults that any store can have."""

import msgspec

from auctioneer.core.records import MissionRecord, RobotRecord, SavedState, SiteRecord
from auctioneer.server.store.protocol import StoreError

_encode = msgspec.json.encode
_mission = msgspec.json.Decoder(MissionRecord).decode
_robot = msgspec.json.Decoder(RobotRecord).decode


class MemoryStore:
    """It keeps encoded records, as the real one does, so an unsaved change is really lost."""

    def __init__(self):
        self._missions, self._robots, self._site = {}, {}, SiteRecord()

    def load(self):
        missions = [record for record in map(_mission, self._missions.values()) if record.is_open]
        return SavedState(missions, list(map(_robot, self._robots.values())), self._site)

    def load_recurrences(self):
        return []

    def find(self, ids):
        return {name: _mission(self._missions[name]) for name in ids if name in self._missions}

    def commit(self, changes, recurrences):
        self._missions |= {name: _encode(record) for name, record in changes.missions.items()}
        self._robots |= {name: _encode(record) for name, record in changes.robots.items()}
        self._site = changes.site or self._site


class UnreliableStore:
    """A crash or an error can come just before a commit takes effect, or just after."""

    def __init__(self, store, weather, on_commit):
        self._store, self._weather, self._on_commit = store, weather, on_commit
        self.load, self.load_recurrences, self.find = store.load, store.load_recurrences, store.find

    def commit(self, changes, recurrences):
        self._may_fail()
        self._store.commit(changes, recurrences)
        self._on_commit(changes)
        self._may_fail()

    def _may_fail(self):
        self._weather.may_crash("daemon crash at a commit")
        if self._weather.strikes("failed commit"):
            raise StoreError("the disk is full")
