"""The test site with hand-overs, drawers and a lift for one robot, and callers with tokens."""

from auctioneer.server.access.tokens import TokenFile
from tests.support.fleet import site_text


def busy_site(robots=3, timeout_s=60, lift_s=10):
    families = """[families.drugs]
service_s = 10
confirm = ["origin", "destination"]
confirm_timeout_s = 1e6
[families.parcel]
load = 1
confirm = ["destination"]
confirm_timeout_s = 1e6
[map]
shared = { lift = 1 }"""
    site = site_text(robots, timeout_s).replace("[map]", families)
    site = site.replace("delay_s = 10", f"delay_s = {lift_s}")
    return site.replace('place = "dock"\n', 'place = "dock"\ncapacity = 3\n')


class Callers:
    """Tokens, each given as its role and perhaps its place. `options` are for the daemon."""

    def __init__(self, fleet, **holders):
        self.file = TokenFile(fleet.folder / "access")
        self.secrets = {name: self.file.create(name, *terms) for name, terms in holders.items()}
        self.options = ("--access", self.file.path.parent)

    def header(self, name):
        return {"Authorization": f"Bearer {self.secrets[name]}"}

    def daemon(self, fleet, name, **settings):
        """Its client calls as `name`."""
        return fleet.daemon(*self.options, client={"headers": self.header(name)}, **settings)
