"""What the command line says."""

from dataclasses import dataclass
from pathlib import Path

from common.errors import InputError
from common.model.units import MAX_NAME_LENGTH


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

    def __post_init__(self) -> None:
        robot = self.robot
        if not (0 < len(robot) <= MAX_NAME_LENGTH and robot.isprintable()):
            raise InputError(f"--robot {robot!r}: give 1 to {MAX_NAME_LENGTH} printable characters")
