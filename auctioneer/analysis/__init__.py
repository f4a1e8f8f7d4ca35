"""Replays, plans and studies, and what they write. None of it needs a daemon."""
