"""What the pieces that messages carry are built from."""

from typing import Annotated

from msgspec import Meta, Struct

Count = Annotated[int, Meta(ge=0)]


class Part(Struct, frozen=True, omit_defaults=True):
    pass
