"""Names are resolved here: in ZeroMQ, one that times out would hold up every connection."""

import re
import socket
import threading

# A name has a letter in its last label. What stands before a semicolon is the source address.
NAMED = re.compile(r"(tcp://(?:[^;]+;)?)((?:[\w-]+\.)*[\w-]*[^\W\d][\w-]*\.?)(:\d+)")


class Address:
    """One entry of `--connect`. The last answer for its name stands until there is a new one."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._named = NAMED.fullmatch(text)
        self._endpoints = [] if self._named else [text]
        self._choice = 0
        self._lookup: threading.Thread | None = None
        # Why the latest look-up failed, if it did.
        self.problem: str | None = None

    @property
    def endpoint(self) -> str | None:
        endpoints = self._endpoints
        return endpoints[self._choice % len(endpoints)] if endpoints else None

    def try_next(self) -> None:
        """One at a time: two connections to one daemon would confuse it as to where we are."""
        self._choice += 1

    def look_up(self) -> None:
        """It returns at once."""
        if self._named and not (self._lookup and self._lookup.is_alive()):
            self._lookup = threading.Thread(
                target=self._resolve, args=self._named.groups(), name="resolver", daemon=True
            )
            self._lookup.start()

    def _resolve(self, head: str, name: str, port: str) -> None:
        try:
            found = socket.getaddrinfo(name, None, type=socket.SOCK_STREAM)
        except (OSError, UnicodeError) as error:
            self.problem = f"its name does not resolve ({error})"
            return
        # Sorted, since a name's answers may rotate; and so IPv4 comes first.
        hosts = {f"[{ip}]" if ":" in str(ip) else ip for *_, (ip, *_) in found}
        self._endpoints, self.problem = sorted(f"{head}{host}{port}" for host in hosts), None
