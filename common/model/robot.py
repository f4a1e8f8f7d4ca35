"""A robot as the site file, or its own spec, describes it."""

from math import inf
from typing import Annotated

from msgspec import Meta, Struct

from common.model.units import Amount, Name, Positive

Speed = Annotated[float, Meta(ge=1e-3, le=1e6)]


class Power(Struct, frozen=True):
    standby: Amount = 0.0
    waiting: Amount = 0.0
    empty: Amount = 0.0
    loaded: Amount = 0.0


class Robot(Struct, frozen=True, kw_only=True, omit_defaults=True):
    id: Name
    place: Name
    capabilities: tuple[Name, ...] = ()
    speed_empty: Speed = 1.0
    speed_loaded: Speed | None = None
    ready_s: Amount = 0.0
    battery_wh: Positive | None = None
    charge_wh: Amount | None = None
    reserve_wh: Amount = 0.0
    charge_w: Amount = 0.0
    energy_budget_wh: Amount | None = None
    power_w: Power = Power()
    # In the unit of the missions' `load`.
    capacity: Positive = 1.0

    @property
    def loaded_speed(self) -> float:
        return self.speed_loaded or self.speed_empty

    @property
    def capacity_wh(self) -> float:
        return self.battery_wh or inf

    @property
    def initial_charge_wh(self) -> float:
        if self.battery_wh is None or self.charge_wh is None:
            return self.capacity_wh
        return self.charge_wh
