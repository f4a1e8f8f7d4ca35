"""What a driver knows of its agent, and how it reports to it. Safe to use from any thread."""

import threading
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, SupportsFloat

import msgspec

from common.model.learned import NOTHING_LEARNED
from common.model.robot import Robot
from common.model.site_map import SiteMap
from common.model.units import Amount, Name
from common.model.vehicle import Vehicle
from robot_agent.core.events import Health, Observed, StepEnded

DriverEvent = StepEnded | Observed | Health
Names = tuple[Name, ...]


class Context:
    def __init__(
        self,
        robot_id: str,
        settings: Mapping[str, Any],
        settings_file: Path | None,
        post: Callable[[DriverEvent], None],
    ) -> None:
        self.robot_id = robot_id
        self.settings = settings
        self.settings_file = settings_file
        # Site seconds per real second: 1, unless the auctioneer is sped up.
        self.speed = 1.0
        # The missions under way, and any whose load waits on board for an operator.
        self.loads: tuple[str, ...] = ()
        self._post = post
        self._lock = threading.Lock()
        self._agents_vehicle: Vehicle | None = None
        self._per_thread = threading.local()
        self._fault: str | None = None
        self._hindrance: str | None = None

    def follow(self, vehicle: Vehicle, speed: float) -> None:
        """For the agent alone to call."""
        self._agents_vehicle, self.speed = vehicle, speed

    @property
    def has_site(self) -> bool:
        """Always, from `open` onwards; but `check` runs even with no auctioneer."""
        return self._agents_vehicle is not None

    @property
    def vehicle(self) -> Vehicle:
        """Routers fill their tables as they are asked, so no two threads share one."""
        source, local = self._agents_vehicle, self._per_thread
        if source is None:
            raise RuntimeError("the robot and the map are known from `open` onwards")
        if getattr(local, "source", None) is not source:
            site_map = local.vehicle.map if hasattr(local, "vehicle") else None
            if site_map is None or site_map.layout is not source.map.layout:
                site_map = SiteMap(source.map.layout)
            site_map = site_map.having(source.map.closed, NOTHING_LEARNED)
            local.source, local.vehicle = source, Vehicle(source.robot, site_map, source.rules)
        vehicle: Vehicle = local.vehicle
        return vehicle

    @property
    def robot(self) -> Robot:
        return self.vehicle.robot

    @property
    def map(self) -> SiteMap:
        return self.vehicle.map

    def route(self, start: str, end: str, *, loaded: bool = False) -> list[str]:
        """The quickest open way, with both of its ends; empty if there is none."""
        router = self.vehicle.loaded if loaded else self.vehicle.empty
        return [place for place, _ in router.path(start, end)]

    def report(
        self,
        *,
        place: str | None = None,
        remaining_s: SupportsFloat | None = None,
        charge_wh: SupportsFloat | None = None,
        capabilities: Iterable[str] | None = None,
        loads: Iterable[str] | None = None,
        warnings: Iterable[str] | None = None,
    ) -> None:
        """Raises ValueError for a value that the auctioneer could not be told."""
        self._post(
            Observed(
                place=_checked("place", place, Name),
                remaining_s=_amount("remaining_s", remaining_s),
                charge_wh=_amount("charge_wh", charge_wh),
                capabilities=_checked("capabilities", _listed("capabilities", capabilities), Names),
                loads=_listed("loads", loads),
                warnings=_listed("warnings", warnings),
            )
        )

    def report_fault(self, reason: str | None) -> None:
        """The robot hands back its queue, and takes no work until the fault is None again."""
        with self._lock:
            before = self._fault or self._hindrance
            self._fault = str(reason) if reason else None
            self._post_health(before)

    def hinder(self, reason: str | None) -> None:
        """For the agent alone to call: a fault of the driver's, which the driver cannot clear."""
        with self._lock:
            before = self._fault or self._hindrance
            self._hindrance = reason
            self._post_health(before)

    def _post_health(self, before: str | None) -> None:
        if (fault := self._fault or self._hindrance) != before:
            self._post(Health(fault))


def _listed(name: str, values: Iterable[str] | None) -> tuple[str, ...] | None:
    if isinstance(values, str):
        raise ValueError(f"{name}: give a list, not one string")
    return None if values is None else _checked(name, sorted(set(values)), tuple[str, ...])


def _amount(name: str, value: SupportsFloat | None) -> float | None:
    # An overdue estimate, or a gauge a little below zero, is no reason to fail a mission.
    amount: float | None = _checked(name, None if value is None else max(float(value), 0.0), Amount)
    return amount


def _checked(name: str, value: object, kind: Any) -> Any:
    try:
        return None if value is None else msgspec.convert(value, kind)
    except msgspec.ValidationError as error:
        raise ValueError(f"{name} = {value!r}: {error}") from None
