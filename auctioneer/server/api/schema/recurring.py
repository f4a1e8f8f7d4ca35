"""Missions that come round by the clock."""

from dataclasses import replace
from math import isfinite
from typing import Literal

import msgspec
from pydantic import BaseModel, Field

from auctioneer.server.api.schema.bodies import Amount, Body, Work
from auctioneer.server.recurring import cron
from auctioneer.server.recurring.timetable import DEFAULT_CATCH_UP_S, Recurrence
from common.errors import FieldError
from common.model.budget import DAY_S
from common.model.request import resolve
from common.model.site import Site
from common.model.site_map import SiteMap

# The id of each mission adds the date and time to it.
MAX_ID_LENGTH = 150
DEFAULT_NOTICE_S = 900.0

DateName = Literal["earliest_start", "preferred_start", "latest_start", "due", "latest_end"]


class NewRecurring(Body):
    id: str = Field(min_length=1, max_length=MAX_ID_LENGTH)
    cron: str = Field(max_length=200, description="Five fields, in the site's time zone")
    mission: Work
    sets: DateName = Field("earliest_start", description="The date that `cron` gives")
    notice_s: Amount = Field(
        DEFAULT_NOTICE_S, le=DAY_S, description="How long before its time each is submitted"
    )
    catch_up_s: Amount = Field(
        DEFAULT_CATCH_UP_S,
        ge=60,
        le=7 * DAY_S,
        description="After an outage the latest one is made up, if it is no older than this",
    )

    def recurrence(self, site: Site, now: float, by: str) -> Recurrence:
        """Checked now, while somebody is there to be told."""
        request = self.mission.request(self.id, site.timezone, now)
        try:
            # With a map of its own: the routes that a map caches belong to the auction's thread.
            resolve(request, replace(site, map=SiteMap(site.map.layout)), now)
        except FieldError as error:
            field = "id" if error.field == "id" else f"mission.{error.field}"
            raise FieldError(field, error.problem) from None
        return Recurrence(
            id=self.id,
            cron=cron.checked(self.cron, now),
            mission=request,
            sets=self.sets,
            notice_s=self.notice_s,
            catch_up_s=self.catch_up_s,
            created_by=by,
        )


class Recurring(BaseModel):
    id: str
    cron: str
    in_words: str
    mission: dict[str, object] = Field(description="The fields that were given")
    sets: str
    notice_s: float
    catch_up_s: float
    created_by: str | None
    next: float | None = Field(description="The time of the next one that is not yet submitted")
    last_missed: str | None

    @classmethod
    def of(cls, recurrence: Recurrence, zone: str) -> "Recurring":
        mission = msgspec.to_builtins(recurrence.mission)
        del mission["id"]
        upcoming = recurrence.next_at(zone)
        return cls(
            id=recurrence.id,
            cron=recurrence.cron,
            in_words=cron.in_words(recurrence.cron),
            mission=mission,
            sets=recurrence.sets,
            notice_s=recurrence.notice_s,
            catch_up_s=recurrence.catch_up_s,
            created_by=recurrence.created_by,
            next=upcoming if isfinite(upcoming) else None,
            last_missed=recurrence.last_missed.text if recurrence.last_missed else None,
        )


class RecurringList(BaseModel):
    recurring: list[Recurring]
