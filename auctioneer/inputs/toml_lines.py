"""Lines of TOML that stay valid, whatever a user's names hold."""

import json
import re
from collections.abc import Mapping, Sequence

Value = str | float | Sequence["Value"] | Mapping[str, "Value"]


def pair(name: str, value: Value, remark: str = "") -> str:
    return f"{key(name)} = {_value(value)}" + (f"  {comment(remark)}" if remark else "")


def inline(table: Mapping[str, Value]) -> str:
    return f"{{ {', '.join(pair(*item) for item in table.items())} }}"


def key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def comment(text: str) -> str:
    return "# " + " ".join("".join(c if c.isprintable() else " " for c in text).split())


def _value(value: Value) -> str:
    if isinstance(value, str):
        escaped = value.replace("\\", "\\\\").replace('"', '\\"')
        return '"' + "".join(c if c.isprintable() else f"\\U{ord(c):08X}" for c in escaped) + '"'
    if isinstance(value, Sequence):
        return f"[{', '.join(map(_value, value))}]"
    return inline(value) if isinstance(value, Mapping) else json.dumps(value)
