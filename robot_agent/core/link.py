"""The agent's side of the connection: joining, heartbeats, and the auctioneer's time."""

from math import inf

from common.model.robot import Robot
from common.wire.messages import (
    PROTOCOL_VERSION,
    AuctioneerMessage,
    Echo,
    Hello,
    Refusal,
    Rejoin,
    Reply,
    Welcome,
)
from robot_agent.core.events import Effects

# All in real seconds.
HELLO_EVERY_S = 0.25
FIRST_RECONNECT_S = 1.5
LONGEST_RECONNECT_S = 6.0
SILENT_HEARTBEATS = 3.5


class Link:
    def __init__(
        self,
        robot: str,
        session: str,
        previous_session: str | None,
        spec: Robot | None,
        features: tuple[str, ...],
    ) -> None:
        self.robot = robot
        self.session = session
        self._previous_session = previous_session
        self._spec = spec
        self._features = features
        self.epoch: str | None = None
        self.refusal: str | None = None
        self.speed = 1.0
        # Site time is `offset + speed * clock`: the robot's own wall clock is never read.
        self._offset = 0.0
        self._sequence = 0
        # Replies to messages numbered below this belong to an earlier connection.
        self._current_from = 0
        self._heartbeat_s = inf
        self._heard_at = self._heartbeat_at = self._hello_at = -inf
        self._reconnect_at: float | None = None
        self._patience_s = FIRST_RECONNECT_S

    def site_time(self, clock: float) -> float:
        return self._offset + self.speed * clock

    def clock_at(self, site_time: float) -> float:
        # Rounding must not wake the agent just before the moment that it waits for.
        return (site_time - self._offset) / self.speed + (1e-6 if self._offset else 0.0)

    def next_sequence(self) -> int:
        self._sequence += 1
        return self._sequence

    @property
    def deadline(self) -> float:
        if self.epoch is None:
            return inf if self.refusal else self._hello_at
        return min(self._heartbeat_at, self._silent_at)

    @property
    def _silent_at(self) -> float:
        return self._heard_at + SILENT_HEARTBEATS * self._heartbeat_s

    def accepts(self, message: AuctioneerMessage, clock: float) -> bool:
        """Take in what concerns the link, and say whether the message is a current one."""
        if isinstance(message, Reply) and (
            message.session != self.session or message.sequence < self._current_from
        ):
            return False
        if self.epoch is None:
            if isinstance(message, Refusal):
                self.refusal = message.reason
            elif isinstance(message, Welcome) and not self.refusal:
                self._join(message, clock)
            return self.epoch is not None
        if isinstance(message, Rejoin):
            self.disconnect(clock, new_socket=False)
        if message.epoch != self.epoch or isinstance(message, Welcome):
            return False
        self._heard_at = clock
        # It is no earlier there than when this was sent; nor was it later when we asked.
        self._offset = max(self._offset, message.now - self.speed * clock)
        if isinstance(message, Echo):
            self._offset = min(self._offset, message.now - self.speed * message.clock)
        return True

    def _join(self, welcome: Welcome, clock: float) -> None:
        self.epoch, self.speed = welcome.epoch, welcome.speed
        self._offset = welcome.now - welcome.speed * clock
        self._heartbeat_s = welcome.heartbeat_s / welcome.speed if welcome.heartbeat_s else inf
        self._heard_at, self._heartbeat_at = clock, clock + self._heartbeat_s
        self._current_from = self._sequence + 1
        self._patience_s = FIRST_RECONNECT_S

    def disconnect(self, clock: float, *, new_socket: bool = True) -> None:
        self.epoch, self._current_from, self._hello_at = None, self._sequence + 1, clock
        self._reconnect_at = clock if new_socket else None

    def advance(self, clock: float, effects: Effects) -> None:
        if self.epoch is not None and clock >= self._silent_at:
            self.disconnect(clock)
        if self.epoch is not None or self.refusal or clock < self._hello_at:
            return
        if self._reconnect_at is None or clock >= self._reconnect_at:
            effects.reconnect = self._reconnect_at is not None
            self._reconnect_at = clock + self._patience_s
            # A large map over a slow link needs time to arrive.
            self._patience_s = min(self._patience_s * 1.25, LONGEST_RECONNECT_S)
        self._hello_at = clock + HELLO_EVERY_S
        hello = Hello(
            robot=self.robot,
            session=self.session,
            protocol=PROTOCOL_VERSION,
            sequence=self.next_sequence(),
            previous_session=self._previous_session,
            spec=self._spec,
            features=self._features,
        )
        effects.messages.append(hello)

    def take_heartbeat(self, clock: float) -> bool:
        if self.epoch is None or clock < self._heartbeat_at:
            return False
        self._heartbeat_at = clock + self._heartbeat_s
        return True
