"""How one auctioneer runs, beyond what its site file says."""

from dataclasses import dataclass

from common.model.site import Site

HEARTBEAT_S = 1.0
# A robot that has missed this many heartbeats is left out of rounds until it is heard again.
QUIET_HEARTBEATS = 3


@dataclass(frozen=True, kw_only=True)
class Settings:
    site: Site
    # Must differ from that of every earlier auctioneer that an agent may have met.
    epoch: str
    trading: bool = True
    dated: bool = True
    # Site seconds per real second. The site's timeouts are real seconds.
    speed: float = 1.0
    # Without them no silence is noticed: the shell says when a robot is lost.
    heartbeats: bool = True
    # Real seconds from a change to trading, so that requests that come together are awarded first.
    trade_pause_s: float = 0.05

    @property
    def bid_timeout_s(self) -> float:
        return self.site.auction.bid_timeout_s * self.speed

    @property
    def robot_timeout_s(self) -> float:
        return self.site.auction.robot_timeout_s * self.speed

    @property
    def heartbeat_s(self) -> float:
        return min(HEARTBEAT_S * self.speed, self.robot_timeout_s / (QUIET_HEARTBEATS + 1))

    @property
    def quiet_s(self) -> float:
        return QUIET_HEARTBEATS * self.heartbeat_s
