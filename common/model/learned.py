"""What the building has lately been taking, beyond what its site file says."""

from typing import Annotated

from msgspec import Meta, Struct

from common.model.units import Amount, Finite, Name

# How many times as long as the site file says.
Factor = Annotated[float, Meta(ge=0.1, le=100)]
# Stands for the kind of a stop where the time is that of waiting for a person.
CONFIRMING = "confirm"


class Paces(Struct, frozen=True, omit_defaults=True, cache_hash=True):
    # Of every leg and stop.
    overall: Factor = 1.0
    # Of the links between two places, on top of that.
    links: tuple[tuple[Name, Name, Factor], ...] = ()
    # Seconds more, by a stop's place and kind.
    stops_s: tuple[tuple[Name, Name, Finite], ...] = ()


AS_STATED = Paces()


class Learned(Struct, frozen=True, omit_defaults=True, cache_hash=True):
    # The usual wait in front of each shared way or limited place.
    waits_s: tuple[tuple[Name, Amount], ...] = ()
    paces: Paces = AS_STATED


NOTHING_LEARNED = Learned()
