"""The answers to orders. Each names the other missions that its order changed or ended."""

from collections.abc import Iterable

from pydantic import BaseModel, Field

from auctioneer.server.api.schema.missions import Mission
from auctioneer.server.api.schema.recurring import RecurringList
from auctioneer.server.api.schema.robots import Robot
from auctioneer.server.api.schema.site import Closures
from auctioneer.server.daemon import consequences
from common.model.mission import Status


class Affected(BaseModel):
    id: str
    status: Status
    requested_by: str | None
    effect: str = Field(description="What happens to it, in words that follow its id")


class Answer(BaseModel):
    affected: list[Affected] = Field(description="The other missions that the order touched")


class OrderedMission(Answer, Mission):
    pass


class OrderedRobot(Answer, Robot):
    pass


class OrderedClosures(Answer, Closures):
    pass


class OrderedRecurring(Answer, RecurringList):
    pass


def listed(affected: Iterable[consequences.Affected]) -> list[Affected]:
    return [
        Affected(id=each.id, status=each.status, requested_by=each.requested_by, effect=effect)
        for each, effect in affected
    ]
