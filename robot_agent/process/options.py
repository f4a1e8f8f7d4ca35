"""What the command line says."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, kw_only=True)
class Options:
    robot: str
    addresses: tuple[str, ...]
    spec: Path | None
    driver: str
    driver_config: Path | None
    state: Path | None
    key: Path | None
    auctioneer_key: Path | None
