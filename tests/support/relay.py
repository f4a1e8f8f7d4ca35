"""A TCP relay on loopback that can be slow, stall, and cut its connections."""

import socket
import threading
import time
from contextlib import suppress


class Relay:
    def __init__(self, port, *, down_bytes_per_s=None):
        self._target, self._rate = ("127.0.0.1", port), down_bytes_per_s
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self.bytes_down = 0
        self._flowing, self._links = threading.Event(), set()
        self._flowing.set()
        threading.Thread(target=self._accept, daemon=True).start()

    def stall(self):
        """Nothing passes, not even the news that one end has closed."""
        self._flowing.clear()

    def mend(self):
        self._flowing.set()

    def cut(self):
        for link in list(self._links):
            _hang_up(link)

    def close(self):
        _hang_up(self._listener)
        self._listener.close()
        self.cut()
        self.mend()

    def _accept(self):
        with suppress(OSError):
            while True:
                client = self._listener.accept()[0]
                threading.Thread(target=self._join, args=(client,), daemon=True).start()

    def _join(self, client):
        with suppress(OSError), client, socket.create_connection(self._target) as server:
            for link in (client, server):
                link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._links |= {client, server}
            up = threading.Thread(target=self._pipe, args=(client, server, False), daemon=True)
            up.start()
            self._pipe(server, client, True)
            up.join()
            self._links -= {client, server}

    def _pipe(self, source, sink, is_down):
        with suppress(OSError):
            while data := source.recv(8192):
                self._flowing.wait()
                sink.sendall(data)
                if is_down:
                    self.bytes_down += len(data)
                    time.sleep(len(data) / self._rate if self._rate else 0)
        self._flowing.wait()
        _hang_up(source)
        _hang_up(sink)


def _hang_up(link):
    with suppress(OSError):
        link.shutdown(socket.SHUT_RDWR)
