"""Webhooks, and what they post."""

from typing import get_args

import httpx
from pydantic import BaseModel, Field, field_validator

from auctioneer.server.api.schema.bodies import Body, Name
from auctioneer.server.api.schema.missions import Event, Mission
from auctioneer.server.webhooks import record
from common.errors import FieldError, unknown_name
from common.model.site import Site

MAX_URL_LENGTH = 2000


class NewWebhook(Body):
    id: Name
    url: str = Field(max_length=MAX_URL_LENGTH)
    events: tuple[record.Topic, ...] = Field(get_args(record.Topic), min_length=1)
    place: Name | None = Field(None, description="Only what concerns this place")

    @field_validator("id")
    @classmethod
    def _check_id(cls, name: str) -> str:
        if not name.isprintable():
            raise ValueError("must be printable")
        return name

    @field_validator("url")
    @classmethod
    def _check_url(cls, text: str) -> str:
        try:
            url = httpx.URL(text.strip())
            is_sound = url.scheme in ("http", "https") and url.host and 0 < (url.port or 1) < 2**16
        except (httpx.InvalidURL, UnicodeError):
            is_sound = False
        if not is_sound:
            raise ValueError("must be an http:// or https:// address")
        return str(url)

    def webhook(self, site: Site, last_event: int, by: str) -> record.Webhook:
        if self.place is not None and self.place not in site.map.index:
            raise FieldError("place", unknown_name("place", self.place, site.map.index))
        return record.Webhook(
            id=self.id,
            url=self.url,
            events=tuple(dict.fromkeys(self.events)),
            place=self.place,
            secret=record.new_secret(),
            created_by=by,
            handled_until=last_event,
        )


class Webhook(BaseModel, from_attributes=True):
    id: str
    url: str
    events: tuple[record.Topic, ...]
    place: str | None
    created_by: str | None
    problem: str | None = Field(description="Why the latest attempt failed, if it did")


class AddedWebhook(Webhook):
    secret: str = Field(description="The key of its signatures")


class WebhookList(BaseModel):
    webhooks: list[Webhook]


class Notice(BaseModel):
    """The body of a webhook's call."""

    type: str
    text: str = Field(description="A sentence for a pager")
    event: Event
    mission: Mission | None = Field(description="As it was when the event was read for sending")

    @classmethod
    def of(cls, event: Event, mission: Mission | None) -> "Notice":
        what = f"{mission.family or 'mission'} {mission.id}" if mission else event.mission
        sentences = {
            "arrived": f"{event.robot} is at {event.place} for {what}",
            "awaiting": f"{event.robot} waits at {event.place} for someone to confirm {what}",
            "done": f"{what} is done" + (f" at {mission.destination}" if mission else ""),
        }
        text = sentences.get(event.kind, event.text)
        return cls(type=event.kind, text=text, event=event, mission=mission)

    @property
    def places(self) -> tuple[str, ...]:
        """Where it is of interest."""
        if self.event.place and self.type != "done":
            return (self.event.place,)
        mission = self.mission
        return (mission.origin, *mission.stops, mission.destination) if mission else ()
