"""The auction's core on a socket, with no store or HTTP, for real agent processes to join.

It runs only while a test waits in `until`, so the test sees every message, and can stall it.
"""

import secrets
import time
from contextlib import ExitStack

import msgspec
import zmq

from auctioneer.core.auctioneer import AuctionCore
from auctioneer.core.events import Received, Submit
from auctioneer.core.records import SavedState
from auctioneer.core.settings import Settings
from common.model.request import MissionRequest, resolve
from common.wire.messages import AgentMessage
from tests.support.fleet import Process


class BareAuctioneer(ExitStack):
    def __init__(self, site, directory, *, speed=1.0, secret_key=None):
        super().__init__()
        self.site, self.heard, self.missions = site, [], {}
        self.tamper = lambda message: message
        self._directory, self._speed, self._began = directory, speed, time.monotonic()
        self.core = AuctionCore(
            Settings(site=site, epoch=secrets.token_hex(4), speed=speed), SavedState(), self.now
        )
        self.socket = self.enter_context(self.enter_context(zmq.Context()).socket(zmq.ROUTER))
        self.socket.linger = 0
        if secret_key:
            self.socket.curve_server, self.socket.curve_secretkey = True, secret_key
        self.address = f"tcp://127.0.0.1:{self.socket.bind_to_random_port('tcp://127.0.0.1')}"

    @property
    def now(self):
        """Years from any agent's own clock."""
        return 1e9 + (time.monotonic() - self._began) * self._speed

    def agent(self, robot, *arguments):
        agent = Process(
            self._directory, "robot-agent", "--robot", robot, "--connect", self.address, *arguments
        )
        self.callback(agent.stop)
        return agent

    def join(self, robot, *arguments):
        agent = self.agent(robot, *arguments)
        self.until(lambda: agent.logged("joined") and self.status(robot))
        return agent

    def status(self, robot):
        member = self.core.members.get(robot)
        return member and member.status

    def submit(self, name, origin, destination=None, **fields):
        request = MissionRequest(id=name, origin=origin, destination=destination, **fields)
        self.core.handle(Submit(request, resolve(request, self.site, self.now)), self.now)
        self.missions[name] = self.core.missions[name]
        return self.missions[name]

    def until(self, condition, timeout_s=60):
        deadline = time.monotonic() + timeout_s
        while True:
            for addresses, message in self.core.advance(self.now).sends:
                for address in addresses:
                    self.socket.send_multipart([address, msgspec.msgpack.encode(message)])
            if found := condition():
                return found
            assert time.monotonic() < deadline, "the condition never held"
            if self.socket.poll(10):
                address, frame = self.socket.recv_multipart()
                self.heard.append(self.tamper(msgspec.msgpack.decode(frame, type=AgentMessage)))
                self.core.handle(Received(self.heard[-1], address), self.now)

    def exit_status(self, agent):
        self.until(lambda: agent.poll() is not None)
        return agent.returncode
