"""The transport floor's agent: an empty reply to each call."""

import sys

import zmq

if __name__ == "__main__":
    socket = zmq.Context().socket(zmq.DEALER)
    socket.connect(sys.argv[1])
    while True:
        socket.send(b"")
        socket.recv()
