"""TOML into typed structures, with every fault named by its key."""

import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any, TypeVar

import msgspec
from msgspec import inspect

from common.errors import InputError, unknown_name
from common.files.names import quoted
from common.files.problems import Problems
from common.files.text import read_text

T = TypeVar("T")

MAX_CHARACTERS = 20_000_000
# Where the model sets no bound; TOML has whole numbers of any size, but the wire has not.
MAX_NUMBER = 10**9
TABLE_SUFFIXES = (".csv", ".tsv", ".jsonl")
PLAIN_TYPES: dict[type[inspect.Type], tuple[Any, str]] = {
    inspect.BoolType: (bool, "true or false, without quotes"),
    inspect.IntType: (int, "a whole number"),
    inspect.FloatType: (float, "a number"),
    inspect.StrType: (str, "text in quotes"),
}
HINTS = (
    (r"[“”‘’„«»]", 'use straight quotes (")'),  # noqa: RUF001
    (r"[\u00a0\u202f\u200b\u3000]", "it holds an invisible or no-break space; retype it"),
    (r'"[^"]*\\', "write / in a path, not \\"),
    (r"=\s*-?\d+,\d", "write decimals with a point"),
    (r"=\s*(True|False|TRUE|FALSE|yes|no)\b", "write true or false"),
    (r"=\s*(?!true|false)[^\W\d]", "put text in quotes"),
    (r"^\s*[^\s\"'=#\[{]*[^\x00-\x7f][^=]*=|^\s*\w+ \w[\w ]*=", "put that key in quotes"),
)


def read_toml(path: Path) -> dict[str, Any]:
    # macOS may store an accent apart from its letter; a request will not.
    text = unicodedata.normalize("NFC", read_text(path))
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{path}: is over the limit of {MAX_CHARACTERS:,} characters")
    try:
        return tomllib.loads(text)
    except RecursionError as error:
        raise InputError(f"{path}: is not valid TOML: nested too deeply") from error
    except ValueError as error:
        if path.suffix.lower() in TABLE_SUFFIXES:
            raise InputError(f"{path}: is a table, where a TOML file is wanted") from error
        raise InputError(f"{path}: is not valid TOML: {error}{_culprit(text, error)}") from error


def convert(raw: Any, kind: type[T], path: Path) -> T:
    """Like msgspec.convert, but it refuses unknown keys and reports all faults at once."""
    problems = Problems(path)
    for where, problem in _faults(raw, inspect.type_info(kind), ""):
        problems.add(where, problem)
    problems.raise_any()
    try:
        return msgspec.convert(raw, kind)
    except msgspec.ValidationError as error:
        raise InputError(f"{path}: {error}") from error


def item_key(key: str, number: int, name: object = None) -> str:
    """Entries count from 1, as people count them."""
    return f"{key}[{number}]" + (f" ({quoted(name)})" if isinstance(name, str) else "")


def _culprit(text: str, error: ValueError) -> str:
    if not (at := re.search(r"at line (\d+)", str(error))):
        return ""
    line = text.split("\n")[int(at[1]) - 1].strip(" \t")
    hint = next((f"; {hint}" for pattern, hint in HINTS if re.search(pattern, line[:500])), "")
    return f": {quoted(line)}{hint}"


def _faults(raw: Any, kind: inspect.Type, where: str) -> list[tuple[str, str]]:
    if isinstance(kind, inspect.UnionType):
        kind = next((option for option in kind.types if _has_shape(raw, option)), kind.types[0])
    if not _has_shape(raw, kind) or not _in_range(raw, kind):
        return [(where, f"is {_shown(raw)}; it must be {_wanted(kind)}{_remedy(raw, kind)}")]
    if isinstance(kind, inspect.StructType):
        return _table_faults(raw, kind, where)
    parts: list[tuple[Any, inspect.Type, str]] = []
    if isinstance(kind, inspect.DictType):
        parts = [(key, kind.key_type, f"a key of {where}") for key in raw]
        parts += [(value, kind.value_type, _joined(where, key)) for key, value in raw.items()]
    elif isinstance(kind, inspect.VarTupleType | inspect.TupleType):
        item_kind = kind.item_types[0] if isinstance(kind, inspect.TupleType) else kind.item_type
        for number, item in enumerate(raw, 1):
            name = item.get("id", item.get("name")) if isinstance(item, dict) else None
            parts.append((item, item_kind, item_key(where, number, name)))
    return [fault for part in parts for fault in _faults(*part)]


def _table_faults(
    raw: dict[str, Any], kind: inspect.StructType, where: str
) -> list[tuple[str, str]]:
    fields = {field.encode_name: field for field in kind.fields}
    faults = []
    for key, value in raw.items():
        if key in fields:
            faults += _faults(value, fields[key].type, _joined(where, key))
        else:
            faults.append((where, unknown_name("key", key[:80], fields)))
    missing = (key for key, field in fields.items() if field.required and key not in raw)
    return faults + [(_joined(where, key), "is missing; add it") for key in missing]


def _joined(where: str, key: str) -> str:
    key = key if key.isprintable() and 0 < len(key) <= 80 else quoted(key)
    return f"{where}.{key}" if where else key


def _has_shape(raw: Any, kind: inspect.Type) -> bool:
    if plain := PLAIN_TYPES.get(type(kind)):
        return type(raw) is plain[0] or (plain[0] is float and type(raw) is int)
    if isinstance(kind, inspect.StructType | inspect.DictType):
        return isinstance(raw, dict)
    if isinstance(kind, inspect.VarTupleType | inspect.TupleType):
        return isinstance(raw, list)
    return isinstance(kind, inspect.LiteralType) and isinstance(raw, str)


def _in_range(raw: Any, kind: inspect.Type) -> bool:
    if isinstance(kind, inspect.FloatType | inspect.IntType):
        return bool(
            (kind.ge is None or raw >= kind.ge)
            and (kind.gt is None or raw > kind.gt)
            and raw <= (MAX_NUMBER if kind.le is None else kind.le)
        )
    if isinstance(kind, inspect.StrType) and kind.min_length:
        controls = not raw.isprintable() and re.search(r"[\x00-\x1f\x7f-\x9f]", raw)
        return bool(raw.strip()) and len(raw) <= (kind.max_length or len(raw)) and not controls
    if isinstance(kind, inspect.TupleType):
        return len(raw) == len(kind.item_types)
    return not isinstance(kind, inspect.LiteralType) or raw in kind.values


def _wanted(kind: inspect.Type) -> str:
    if isinstance(kind, inspect.FloatType | inspect.IntType):
        bounds = {"above": kind.gt, "from": kind.ge, "up to": kind.le or MAX_NUMBER}
        limits = (f"{word} {bound:g}" for word, bound in bounds.items() if bound is not None)
        return " ".join((PLAIN_TYPES[type(kind)][1], *limits))
    if isinstance(kind, inspect.StrType) and kind.min_length:
        return f"text in quotes, of 1 to {kind.max_length} printable characters"
    if isinstance(kind, inspect.LiteralType):
        return " or ".join(map(repr, kind.values))
    if isinstance(kind, inspect.TupleType):
        return f"a list of {len(kind.item_types)} numbers"
    if isinstance(kind, inspect.VarTupleType):
        tables = isinstance(kind.item_type, inspect.StructType)
        return "a list of tables, as [[name]] or [{ ... }]" if tables else "a list in [brackets]"
    return PLAIN_TYPES[type(kind)][1] if type(kind) in PLAIN_TYPES else "a table of keys"


def _remedy(raw: Any, kind: inspect.Type) -> str:
    numeric = isinstance(kind, inspect.FloatType | inspect.IntType)
    return ", without quotes or a unit" if numeric and isinstance(raw, str) else ""


def _shown(raw: Any) -> str:
    if isinstance(raw, dict):
        return "a table"
    if isinstance(raw, list):
        return f"a list of {len(raw)}"
    return quoted(raw) if isinstance(raw, str) else str(raw).lower()[:40]
