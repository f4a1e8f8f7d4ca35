"""Awards and trades, decided from the robots' own answers alone."""
