"""Missions that come round by the clock. Pure, like the core."""
