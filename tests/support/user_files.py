"""A small site, and files written as a user would hand them over."""

from datetime import datetime

import pytest

from auctioneer.inputs.traces.missions import read_trace
from auctioneer.inputs.traces.options import TraceOptions
from common.errors import InputError
from common.files.site_file import load_site

SITE = """\
timezone = "Europe/Paris"

[map]
places = [
  { name = "pharmacy", x = 0, y = 0 },
  { name = "Pédiatrie", x = 30, y = 40 },
  { name = "lab, east", x = 60, y = 0 },
  { name = "Łóżka", x = 60, y = 10 },
  { name = "Аптека", x = 60, y = 20 },
  { name = "dock", x = 0, y = 10, charger = true },
]

[priorities]
routine = 1
urgent = 5

[families.medication]
capability = "transport"
service_s = 60

[[robots]]
id = "r01"
place = "dock"
capabilities = ["transport"]
"""


def save(folder, content, name="trace.csv"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def site_from(folder, text=SITE):
    return load_site(save(folder, text, "site.toml"))


def trace_from(folder, content, **options):
    return read_trace(save(folder, content), site_from(folder), TraceOptions(**options))


def refusal(read, *args, **options):
    with pytest.raises(InputError) as caught:
        read(*args, **options)
    return str(caught.value)


def unix(iso):
    return datetime.fromisoformat(iso).timestamp()
