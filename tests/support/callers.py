"""People and programs that call a daemon, each with a token."""

from auctioneer.server.access.tokens import TokenFile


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
