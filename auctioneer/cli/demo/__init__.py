"""The built-in synthetic hospital, and running it on real processes."""
