from datetime import datetime
from zoneinfo import ZoneInfo

from common.errors import InputError


def parse_time(text: str, timezone: str = "UTC", *, now: float | None = None) -> float:
    try:
        return float(text)
    except ValueError:
        try:
            moment = datetime.fromisoformat(text)
        except ValueError:
            raise InputError(f"{text!r} is not a time") from None
    return moment.replace(tzinfo=moment.tzinfo or ZoneInfo(timezone)).timestamp()
