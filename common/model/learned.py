"""What the building has lately been taking, beyond what its site file says."""

from msgspec import Struct

from common.model.units import Amount, Name


class Learned(Struct, frozen=True, omit_defaults=True, cache_hash=True):
    # The usual wait in front of each shared way or limited place.
    waits_s: tuple[tuple[Name, Amount], ...] = ()


NOTHING_LEARNED = Learned()
