"""A store in memory, and the faults that any store can have."""

from math import inf

import msgspec

from auctioneer.core.records import MissionRecord, RobotRecord, SavedState, SiteRecord
from auctioneer.server.store.protocol import FROZEN_AFTER_S, STUCK_AFTER_S, LeaderStuck, StoreError
from tests.faults.auditor import require

# So many leaders deposed with no fault about is a duel.
DUEL = 6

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

    def load_webhooks(self):
        return []

    def find(self, ids):
        return {name: _mission(self._missions[name]) for name in ids if name in self._missions}

    def commit(self, changes, recurrences):
        self._missions |= {name: _encode(record) for name, record in changes.missions.items()}
        self._robots |= {name: _encode(record) for name, record in changes.robots.items()}
        self._site = changes.site or self._site


class Database:
    """The lock, the term and the sessions around a store, as PostgreSQL keeps them."""

    def __init__(self, world):
        self.world = world
        self.holder, self.was_restored = None, False
        self.term = self._needless_takeovers = 0

    def take_lead(self, daemon):
        holder, world = self.holder, self.world
        if holder is None:
            self.term += 1
            self.holder = Session(self, daemon)
            return self.holder
        unchanged_s = world.timeline.now - holder.active_at
        if holder.waits_for_replica:
            if unchanged_s > STUCK_AFTER_S:
                raise LeaderStuck("the leader's session waits for SyncRep")
        elif unchanged_s > FROZEN_AFTER_S:
            daemon.note("ends the session of", holder.daemon.name)
            world.weather.met["deposed leader"] += 1
            self._needless_takeovers += not (world.weather.chances or holder.daemon.paused)
            require(self._needless_takeovers < DUEL, "the daemons depose each other in turn")
            self.holder = None
        return None


class Session:
    """A crash, an error or a wait can come just before a commit takes effect, or just after."""

    def __init__(self, database, daemon):
        self._database, self.daemon, self._world = database, daemon, database.world
        self._store, self._timeline = self._world.store, self._world.timeline
        self.term, self.active_at = database.term, self._timeline.now
        self.waits_for_replica = self._in_use = self._severed = False

    @property
    def last_note(self):
        return len(self._world.auditor.notes)

    def last_noted_at(self):
        notes = self._world.auditor.notes
        return notes[-1].at if notes else 0.0

    def load(self):
        saved = self._call(self._store.load)
        self.daemon.start_up()
        return saved

    def load_recurrences(self):
        return self._call(self._store.load_recurrences)

    def load_webhooks(self):
        return []

    def find(self, ids):
        return self._call(self._store.find, ids) if ids else {}

    def confirm_lead(self):
        self._call(lambda: None)

    def keep_alive(self):
        if not (self._in_use or self._severed):
            self.active_at = self._timeline.now

    def commit(self, changes, recurrences):
        self._may_fail()
        self._call(self._commit, changes, recurrences)
        if self._strikes("commit that is never answered"):
            self._wait(inf)
        self._may_fail()

    def close(self):
        """A session that waits does not notice that its client has gone."""
        self._severed = True
        if self._database.holder is self and not self.waits_for_replica:
            self._database.holder = None

    def sever(self):
        self._severed = True
        if self._in_use:
            self.daemon.thread.wake_at(self._timeline.now)

    def _call(self, effect, *arguments):
        self._may_be_slow()
        if self._severed or self._database.holder is not self:
            raise StoreError("the connection is lost")
        self.active_at = self._timeline.now
        outcome = effect(*arguments)
        self._may_be_slow()
        return outcome

    def _commit(self, changes, recurrences):
        holds_all = changes.site and changes.site.backup_at is not None
        require(self._database.was_restored or not holds_all, "the state is taken for a backup")
        self._store.commit(changes, recurrences)
        self._world.auditor.committed(changes)
        if self._strikes("commit that waits for a replica"):
            self.waits_for_replica, wait_s = True, self._outage_s()
            self._timeline.after(wait_s, self._hear_from_replica)
            self._wait(wait_s)

    def _hear_from_replica(self):
        self.waits_for_replica, self.active_at = False, self._timeline.now
        if self._severed:
            self.close()

    def _may_be_slow(self):
        if self._strikes("slow store"):
            self._wait(self._world.draw.uniform(0, 1.5))
        elif self._strikes("stalled link to the store"):
            self._wait(self._outage_s())

    def _outage_s(self):
        return self._world.draw.uniform(1, self._world.draw.choice([5, 15, 45]))

    def _wait(self, seconds):
        self.daemon.note("waits for the store", round(seconds, 3))
        self._in_use = True
        self.daemon.thread.sleep(seconds)
        self._in_use = False
        if self._severed:
            raise StoreError("the connection is lost")

    def _strikes(self, fault):
        """Not before there is a mission: a seed with none would prove nothing."""
        return self._world.auditor.accepted and self._world.weather.strikes(fault)

    def _may_fail(self):
        self._world.weather.may_crash("daemon crash at a commit")
        if self._world.weather.strikes("failed commit"):
            raise StoreError("the disk is full")
