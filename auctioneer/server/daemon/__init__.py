"""The shell around the core: sockets, clock, commits, and the face that HTTP uses."""
