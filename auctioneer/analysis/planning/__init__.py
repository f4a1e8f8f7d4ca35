"""Central methods, for missions that are all known at once. Most need the `solver` extra."""
