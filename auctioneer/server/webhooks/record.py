"""A webhook as it is stored, and the signature that its receiver checks."""

import base64
import hmac
import secrets
from typing import Literal

from msgspec import Struct

Topic = Literal["arrived", "awaiting", "done", "alert"]
SECRET_PREFIX = "whsec_"


class Webhook(Struct, frozen=True, kw_only=True):
    id: str
    url: str
    events: tuple[Topic, ...]
    # Only what happens at this place, and the alerts of missions that touch it.
    place: str | None = None
    secret: str
    created_by: str | None = None
    # Every event up to this number has been sent, given up, or was of no interest.
    handled_until: int = 0
    # Why the latest attempt failed, until one succeeds.
    problem: str | None = None

    @property
    def terms(self) -> tuple[object, ...]:
        return self.url, set(self.events), self.place

    def signed(self, name: str, timestamp: int, body: bytes) -> dict[str, str]:
        """The headers of the Standard Webhooks scheme, for which receivers have libraries."""
        key = base64.b64decode(self.secret.removeprefix(SECRET_PREFIX))
        digest = hmac.digest(key, f"{name}.{timestamp}.".encode() + body, "sha256")
        return {
            "webhook-id": name,
            "webhook-timestamp": str(timestamp),
            "webhook-signature": f"v1,{base64.b64encode(digest).decode()}",
        }


def new_secret() -> str:
    return SECRET_PREFIX + base64.b64encode(secrets.token_bytes(32)).decode()
