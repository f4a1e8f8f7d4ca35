"""What operators may ask of a robot, or of the whole site."""

from auctioneer.core import closures
from auctioneer.core.events import Close, Conflict, Drain, Free, NotFound, Pause
from auctioneer.core.handovers import Handovers
from auctioneer.core.ledger import Ledger
from auctioneer.core.member import Member
from auctioneer.core.roster import Roster
from auctioneer.core.traffic import Traffic
from common.errors import unknown_name


class FleetCommands:
    def __init__(
        self, ledger: Ledger, roster: Roster, traffic: Traffic, handovers: Handovers
    ) -> None:
        self._ledger = ledger
        self._roster = roster
        self._traffic = traffic
        self._handovers = handovers

    def drain(self, order: Drain) -> None:
        """To restore a robot also has it try to clear a fault, whether it was drained or not."""
        ledger, member = self._ledger, self._member(order.robot)
        if member.record.drained and order.drained:
            return
        if member.record.drained != order.drained:
            member.record.drained, member.record.lost = order.drained, None
        member.record.restores += not order.drained
        ledger.save_robot(member)
        ledger.touch(member)
        ledger.note("drained" if order.drained else "restored", robot=member.id, by=order.by)
        if order.drained:
            self._roster.unload(member, f"{member.id} was drained")
        else:
            ledger.news.joined = ledger.news.fleet_changed = ledger.news.plans_changed = True

    def close(self, order: Close) -> None:
        ledger, before = self._ledger, self._ledger.site_record.closures
        layout = ledger.settings.site.map.layout
        after = closures.changed(before, order.link, layout, closed=order.closed)
        if after == before:
            return
        ledger.change_site(closures=after)
        text = order.link if isinstance(order.link, str) else " - ".join(order.link)
        ledger.note(
            "closed" if order.closed else "reopened", by=order.by, text=text, link=order.link
        )
        ledger.news.fleet_changed = ledger.news.plans_changed = True

    def pause(self, order: Pause) -> None:
        ledger = self._ledger
        if ledger.site_record.paused == order.paused:
            return
        ledger.change_site(paused=order.paused)
        ledger.note("paused" if order.paused else "unpaused", by=order.by)
        self._handovers.break_off()
        ledger.news.fleet_changed = ledger.news.plans_changed = True

    def free(self, order: Free) -> None:
        member = self._member(order.robot)
        if not member.record.holds:
            return
        if member.online and member.status and not (member.status.fault and member.status.still):
            raise Conflict(f"{member.id} is online and at work, so it frees what it holds itself")
        text = ", ".join(member.record.holds)
        self._ledger.note("freed", robot=member.id, by=order.by, text=text)
        self._traffic.free(member)

    def _member(self, robot: str) -> Member:
        if robot not in self._ledger.members:
            raise NotFound(unknown_name("robot", robot, self._ledger.members))
        return self._ledger.members[robot]
