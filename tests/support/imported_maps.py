"""Running `import-map` and `check` as a user does."""

import tomllib

import msgspec

from common.model.layout import Layout
from common.model.site_map import SiteMap
from tests.support.ward import auctioneer


def imported_map(path, *options):
    result = auctioneer("import-map", path, *options)
    assert result.exit_code == 0, result.stderr
    return SiteMap(msgspec.convert(tomllib.loads(result.stdout)["map"], Layout))


def refusal(path, *options):
    result = auctioneer("import-map", path, *options)
    assert (result.exit_code, result.stdout) == (2, "")
    return result.stderr
