from contextlib import ExitStack

import pytest

from common.model.layout import Layout, Place
from common.model.robot import Robot
from common.model.site import Site
from common.model.site_map import SiteMap
from tests.support.bare_auctioneer import BareAuctioneer

SITE = Site(
    map=SiteMap(Layout((Place("dock", 0, 0), Place("ward", 10, 0), Place("lab", 20, 0)))),
    robots={"r1": Robot(id="r1", place="dock")},
)


@pytest.fixture
def new_auctioneer(tmp_path):
    with ExitStack() as stack:
        yield lambda **options: stack.enter_context(BareAuctioneer(SITE, tmp_path, **options))


@pytest.fixture
def auctioneer(new_auctioneer):
    return new_auctioneer(speed=100)
