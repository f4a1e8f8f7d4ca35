"""One HTML file with its styles, scripts and data inside."""

import base64
import hashlib
from importlib.resources import files
from pathlib import Path
from typing import Any

import msgspec
from jinja2 import Environment, PackageLoader, StrictUndefined

from auctioneer import wording
from common.files.problems import counted

SHARED_SCRIPTS = ("vendor/echarts.min.js", "assets/charts.js")


def write_page(path: Path, name: str, scripts: list[str], data: object, **values: Any) -> None:
    path.write_text(render_page(name, scripts, data, **values), encoding="utf-8", newline="\n")


def render_page(name: str, scripts: list[str], data: object, **values: Any) -> str:
    """`values` fill the template `name`; `data` goes to the page's `scripts`, from assets/."""
    pages = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    for write in (wording.amount, wording.count, wording.duration, wording.percent, counted):
        pages.filters[write.__name__] = write
    sources = [_read(file) for file in (*SHARED_SCRIPTS, *(f"assets/{s}" for s in scripts))]
    return pages.get_template(name).render(
        style=_read("assets/page.css"),
        licence=_read("vendor/echarts.LICENSE"),
        scripts=sources,
        script_hashes=" ".join(_hash(source) for source in sources),
        # With no "<" in it, no text can end the element that holds the data.
        data=msgspec.json.encode(data).decode().replace("<", "\\u003c"),
        **values,
    )


def _read(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _hash(script: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"
