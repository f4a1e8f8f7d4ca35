"""Bounded kinds of value. msgspec checks them on decoding, and the bounds keep NaN out."""

from typing import Annotated

from msgspec import Meta

MAX_NAME_LENGTH = 200
MAX_TEXT_LENGTH = 2000
# Seconds: the year 5138 in Unix time, so a time in milliseconds is caught.
MAX_TIME = 1e11
MAX_AMOUNT = 1e9
SECONDS_PER_HOUR = 3600.0

Name = Annotated[str, Meta(min_length=1, max_length=MAX_NAME_LENGTH)]
Text = Annotated[str, Meta(max_length=MAX_TEXT_LENGTH)]
Time = Annotated[float, Meta(ge=-10 * MAX_TIME, le=10 * MAX_TIME)]
Amount = Annotated[float, Meta(ge=0, le=MAX_AMOUNT)]
Positive = Annotated[float, Meta(gt=0, le=MAX_AMOUNT)]
Finite = Annotated[float, Meta(ge=-1e30, le=1e30)]
FourAmounts = tuple[Amount, Amount, Amount, Amount]
