"""The site, and the daemon that runs it."""

from collections.abc import Iterable
from typing import Literal

from pydantic import BaseModel, Field

from auctioneer.core import slow_spots
from auctioneer.server.access.tokens import Role
from common.model import layout, site
from common.model.learned import Learned
from common.model.mission import End, OnInterrupt


class Place(BaseModel, from_attributes=True):
    name: str
    x: float | None
    y: float | None
    floor: str | None
    charger: bool
    inside: str | None = Field(description="The shared way that it is part of")
    capacity: int | None
    parking: bool


class Passage(BaseModel):
    start: str = Field(serialization_alias="from")
    end: str = Field(serialization_alias="to")


class Link(Passage):
    name: str | None
    one_way: bool
    delay_s: float
    closed: bool
    shared: bool = Field(description="Whether it is part of a shared way")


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
    drop_s: float
    load: float | None
    confirm: tuple[End, ...]


class SlowSpot(BaseModel, from_attributes=True):
    """Where the building has lately been slower than the site file says."""

    kind: slow_spots.Kind
    names: list[str] = Field(description="A link's two places, a stop's place, or a queue's way")
    factor: float | None = Field(description="Times as long, overall or for a link")
    extra_s: float | None = Field(description="Seconds more, for a stop or a queue")
    text: str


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
    slower: list[SlowSpot] = Field(description="Changes with no new `site_version`")

    @classmethod
    def of(
        cls,
        source: site.Site,
        closed: frozenset[layout.Passage],
        learned: Learned,
        now: float,
        speed: float,
    ) -> "Site":
        return cls(
            name=source.name,
            timezone=source.timezone,
            now=now,
            speed=speed,
            criterion=source.objective.criterion,
            places=[Place.model_validate(place) for place in source.map.layout.places],
            links=_links(source.map.layout, closed),
            closed=cls.listed(closed),
            families={name: Family.model_validate(each) for name, each in source.families.items()},
            priorities=source.priorities,
            slower=[SlowSpot.model_validate(spot) for spot in slow_spots.slow_spots(learned)],
        )


def _links(source: layout.Layout, closed: frozenset[layout.Passage]) -> list[Link]:
    inside = {place.name for place in source.places if place.inside}
    return [
        Link(
            start=link.start,
            end=link.end,
            name=link.name,
            one_way=link.one_way,
            delay_s=link.delay_s,
            closed=layout.is_closed(link, closed),
            shared=link.name in source.shared or not inside.isdisjoint((link.start, link.end)),
        )
        for link in source.links
    ]


class Pulse(BaseModel):
    now: float
    paused: bool
    site_version: str = Field(description="Changes with the site, its closures and its recurrences")


class Health(BaseModel):
    role: Literal["leader", "standby"]
    version: str


class Identity(BaseModel):
    name: str = Field(description="The token's name, or `anonymous` where no token is needed")
    role: Role
    has_token: bool
    place: str | None = Field(description="The place that the token is tied to")
