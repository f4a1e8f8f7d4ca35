"""The one place where a user's bytes become text."""

import codecs
import logging
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from common.errors import InputError

MAX_BYTES = 256_000_000
# UTF-32 comes first because its mark begins with UTF-16's.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
CODE_PAGES = (
    *(f"cp{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258, 874)),
    *("cp932", "gbk", "cp949", "cp950"),
)
SAMPLE_BYTES = 200_000
XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!(?i:utf))([\w-]+)""")

log = logging.getLogger(__name__)


def read_text(path: Path) -> str:
    data = read_bytes(path)
    # XML names its own encoding, which an editor that saves it as UTF-8 does not correct.
    declared = None if _is_mostly_utf8(data) else XML_ENCODING.match(data)
    text, note = decode(path, data, declared[1].decode() if declared else None)
    if note:
        log.warning("%s: %s; if accents look wrong, save it as UTF-8", path, note)
    return text


def read_bytes(path: Path) -> bytes:
    try:
        # A pipe or a device has no size to ask for, so the reading is bounded too.
        if path.stat().st_size <= MAX_BYTES:
            with path.open("rb") as file:
                if len(data := file.read(MAX_BYTES + 1)) <= MAX_BYTES:
                    return data
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    raise InputError(f"{path}: is over the limit of {MAX_BYTES // 10**6} MB; split it")


def decode(
    path: Path, data: bytes, encoding: str | None = None, expected: Iterable[str] = ()
) -> tuple[str, str | None]:
    """The text with plain line ends, and a note if its encoding was a guess.

    Names that the file is `expected` to hold tell one code page from another.
    """
    note = None
    encoding = _marked_encoding(data) or encoding
    if encoding is None and not _is_mostly_utf8(data):
        encoding = _code_page(path, data, expected)
        note = f"not UTF-8, so read as {encoding}"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(error.encoding, "replace").count("\n") + 1
        raise InputError(
            f"{path}, line {line}: the byte {data[error.start]:#04x} is not valid "
            f"{encoding or 'utf-8'}; retype that character, or save the file as UTF-8"
        ) from error
    except (LookupError, ValueError) as error:
        raise InputError(f"{path}: unknown encoding {encoding!r}; try utf-8 or cp1252") from error
    text = text.replace("\ufeff", "").rstrip("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n"), note


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero in every other byte of its ASCII.
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 5 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    """One stray byte must not garble all the sound accents around it."""
    if data.isascii():
        return True
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd") - data.count("\ufffd".encode())
    return len(text) - len(text.encode("ascii", "ignore")) >= 2 * broken


def _code_page(path: Path, data: bytes, expected: Iterable[str]) -> str:
    from charset_normalizer import from_bytes

    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:SAMPLE_BYTES]
    names = [unicodedata.normalize("NFC", n).casefold() for n in expected if not n.isascii()]
    found = {}
    for page in CODE_PAGES:
        try:
            data.decode(page)
        except UnicodeDecodeError:
            continue
        text = sample.decode(page, "ignore").casefold()
        found[page] = sum(name in text for name in names[:500])
    if not found or data[:2000].count(0) > 20:
        raise InputError(f"{path}: is not text in a known encoding; save it as UTF-8")
    most = max(found.values())
    pages = [page for page, count in found.items() if count == most]
    # Accents stand among plain letters, where other scripts come in runs.
    if most or (pages[0] == "cp1252" and not re.search(rb"[\x80-\xff]{3}", sample)):
        return pages[0]
    best = from_bytes(sample, cp_isolation=pages).best()
    return best.encoding if best else pages[0]
