"""The `robot-agent` process: sockets, threads and files around the pure core."""
