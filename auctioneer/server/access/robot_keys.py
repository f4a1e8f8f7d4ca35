"""The daemon's own CURVE key, and the public key of each enrolled robot."""

import time
from pathlib import Path

from auctioneer.server.access.register import Credential, Register
from common.errors import InputError
from common.wire.keys import PUBLIC_SUFFIX, SECRET_SUFFIX, create_key_pair, load_secret_key


class RobotKeys(Register[Credential]):
    def __init__(self, access: Path) -> None:
        super().__init__(access / "robots.json", Credential, "key")
        self._own_secret = access / f"auctioneer{SECRET_SUFFIX}"
        self.own_public = self._own_secret.with_suffix(PUBLIC_SUFFIX)

    def in_use(self) -> bool:
        return self.path.exists() or self._own_secret.exists()

    def enrol(self, robot: str, public_key: bytes) -> None:
        """The daemon's own key is made with the first."""
        self.add(Credential(robot, time.time(), public_key.decode()))
        if not self._own_secret.exists():
            create_key_pair(self._own_secret)

    def own_secret_key(self) -> bytes:
        if not self._own_secret.exists():
            raise InputError(
                f"{self._own_secret} is missing; restore it, or have a new one made by enrolling "
                "a robot, and give each robot the new public key"
            )
        return load_secret_key(self._own_secret)[1]
