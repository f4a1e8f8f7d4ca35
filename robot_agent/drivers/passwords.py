"""A password that a driver's settings keep in a file of its own."""

from pathlib import Path

from common.errors import InputError


def read_password(path: Path, setting: str) -> str:
    try:
        return path.read_text("utf-8-sig").rstrip("\r\n")
    except UnicodeDecodeError:
        raise InputError(f"{setting}: save {path} as UTF-8") from None
    except OSError as error:
        raise InputError(f"{setting}: cannot read {path}: {error.strerror}") from None
