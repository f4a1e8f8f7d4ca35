"""Other dispatchers, for replays to compare the auction with. They see into every robot."""
