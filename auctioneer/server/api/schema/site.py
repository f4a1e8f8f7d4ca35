"""The site, and the daemon that runs it."""

from collections.abc import Iterable
from typing import Literal

from pydantic import BaseModel, Field

from auctioneer.server.access.tokens import Role
from common.model import layout, site
from common.model.mission import OnInterrupt


class Place(BaseModel, from_attributes=True):
    name: str
    x: float | None
    y: float | None
    floor: str | None
    charger: bool


class Passage(BaseModel):
    start: str = Field(serialization_alias="from")
    end: str = Field(serialization_alias="to")


class Link(Passage):
    name: str | None
    one_way: bool
    delay_s: float
    closed: bool


class Closures(BaseModel):
    closed: list[Passage] = Field(description="Every closed passage; each is closed both ways")

    @staticmethod
    def listed(closed: Iterable[layout.Passage]) -> list[Passage]:
        return [Passage(start=passage.one, end=passage.other) for passage in sorted(closed)]


class Family(BaseModel, from_attributes=True):
    capability: str | None
    service_s: float
    early_s: float
    start_grace_s: float
    end_slack_s: float
    end_grace_s: float
    on_interrupt: OnInterrupt


class Site(Closures):
    name: str
    timezone: str
    now: float
    speed: float = Field(description="Seconds on the daemon's clock per real second")
    criterion: site.Criterion
    places: list[Place]
    links: list[Link] = Field(description="Empty for straight lines or a table of distances")
    families: dict[str, Family]
    priorities: dict[str, float] = Field(description="The weight of each")

    @classmethod
    def of(
        cls, source: site.Site, closed: frozenset[layout.Passage], now: float, speed: float
    ) -> "Site":
        return cls(
            name=source.name,
            timezone=source.timezone,
            now=now,
            speed=speed,
            criterion=source.objective.criterion,
            places=[Place.model_validate(place) for place in source.map.layout.places],
            links=[_link(link, closed) for link in source.map.layout.links],
            closed=cls.listed(closed),
            families={name: Family.model_validate(each) for name, each in source.families.items()},
            priorities=source.priorities,
        )


def _link(link: layout.Link, closed: frozenset[layout.Passage]) -> Link:
    return Link(
        start=link.start,
        end=link.end,
        name=link.name,
        one_way=link.one_way,
        delay_s=link.delay_s,
        closed=layout.Passage.between(link.start, link.end) in closed,
    )


class Pulse(BaseModel):
    now: float
    site_version: str = Field(description="Changes with the site, its closures and its recurrences")


class Health(BaseModel):
    role: Literal["leader", "standby"]
    version: str


class Identity(BaseModel):
    name: str = Field(description="The token's name, or `anonymous` where no token is needed")
    role: Role
    has_token: bool
