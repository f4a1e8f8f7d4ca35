"""What the API takes. These check the shape; the model checks the values against the site."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, Field, PlainValidator, model_validator

from common.errors import FieldError, InputError, unknown_name
from common.files.times import parse_time
from common.model.mission import End
from common.model.request import MAX_STOPS, TIME_FIELDS, MissionRequest
from common.model.units import MAX_AMOUNT, MAX_NAME_LENGTH, MAX_TIME

MAX_BULK = 1000
MAX_TIME_LENGTH = 64


def _no_boolean(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


def _seconds_or_text(value: object) -> float | str:
    if isinstance(value, str) and len(value) <= MAX_TIME_LENGTH:
        return value
    if isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= MAX_TIME:
        return float(value)
    raise ValueError("must be a date-time, or Unix time in seconds (not milliseconds)")


Name = Annotated[str, Field(min_length=1, max_length=MAX_NAME_LENGTH)]
Amount = Annotated[float, Field(ge=0, le=MAX_AMOUNT), BeforeValidator(_no_boolean)]
Time = Annotated[
    float | str,
    PlainValidator(_seconds_or_text, json_schema_input_type=float | str),
    Field(description="Unix seconds, or a date-time or clock time, by default in the site's zone"),
]


class Body(BaseModel, extra="forbid", coerce_numbers_to_str=True):
    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, given: Any) -> Any:
        """A misspelt field must not be passed over: it may be the destination."""
        if not isinstance(given, dict):
            return given
        known = [field.alias or name for name, field in cls.model_fields.items()]
        for key in given:
            if key not in known:
                name = key[:MAX_NAME_LENGTH].encode(errors="backslashreplace").decode()
                raise ValueError from FieldError(name, unknown_name("field", name, known))
        return given

    def given(self, zone: str, now: float) -> dict[str, Any]:
        """The fields that were sent, with times in seconds."""
        fields = self.model_dump(exclude_unset=True)
        texts = [name for name in TIME_FIELDS if isinstance(fields.get(name), str)]
        return fields | {name: _seconds(name, fields[name], zone, now) for name in texts}


def _seconds(field: str, text: str, zone: str, now: float) -> float:
    try:
        at = parse_time(text, zone, now=now)
    except InputError as error:
        raise FieldError(field, str(error)) from None
    if at < 0:
        raise FieldError(field, f"{text!r} is not a time")
    return at


class Dates(Body):
    earliest_start: Time | None = None
    preferred_start: Time | None = None
    latest_start: Time | None = None
    due: Time | None = None
    latest_end: Time | None = None


class Work(Body):
    """A mission, less its id and its times."""

    origin: Name
    destination: Name | None = Field(None, description="By default, the origin")
    stops: tuple[Name, ...] | None = Field(None, max_length=MAX_STOPS)
    family: Name | None = None
    priority: Name | None = None
    capability: Name | None = None
    service_s: Amount | None = None
    drop_s: Amount | None = Field(None, description="Seconds of work at the destination")
    load: Amount | None = Field(None, description="The room that it takes; 0 is the whole robot")
    energy_wh: Amount | None = None
    pinned_to: Name | None = Field(None, description="Only this robot may do it")
    c1: Amount | None = None
    c2: Amount | None = None
    d1: Amount | None = None
    d2: Amount | None = None
    r1: Amount | None = None
    r2: Amount | None = None
    r3: Amount | None = None
    r4: Amount | None = None

    @model_validator(mode="before")
    @classmethod
    def _drop_blanks(cls, given: Any) -> Any:
        """As in a trace or a form, an empty field is one not given."""
        if not isinstance(given, dict):
            return given
        return {key: value for key, value in given.items() if value != "" or key == "id"}

    def request(self, default_id: str, zone: str, now: float) -> MissionRequest:
        fields = {name: value for name, value in self.given(zone, now).items() if value is not None}
        return MissionRequest(**{"id": default_id, **fields})


class NewMission(Dates, Work):
    id: Name | None = Field(None, description="Give one, and sending again cannot double it")
    requested: Time | None = None
    after: Name | None = Field(None, description="It may start only once that mission is done")


class NewMissions(Body):
    # Each is checked on its own, so that a bad one does not hold back the others.
    missions: list[Any] = Field(
        max_length=MAX_BULK,
        json_schema_extra={"items": {"$ref": "#/components/schemas/NewMission"}},
    )


class Changes(Dates):
    """Null forgets a value that was given, so that it is derived again."""

    priority: Name | None = None


class Settlement(Body):
    action: Literal["retry", "done", "cancel", "return"]
    origin: Name | None = Field(None, description="For a retry: where the load is now")


class Confirmation(Body):
    at: End | None = Field(
        None, description="Give it, and a late repeat cannot confirm the next wait"
    )


class Pinning(Body):
    robot: Name | None = Field(description="Null lets any robot do it again")


class LinkChoice(Body):
    """Either a link's name, or the two places that it joins."""

    name: Name | None = None
    start: Name | None = Field(None, alias="from")
    end: Name | None = Field(None, alias="to")

    @model_validator(mode="after")
    def _check_choice(self) -> Self:
        if not (self.name is None) == (self.start is not None) == (self.end is not None):
            raise ValueError("give either `name`, or both `from` and `to`")
        return self

    @property
    def link(self) -> str | tuple[str, str]:
        return self.name or (self.start or "", self.end or "")
