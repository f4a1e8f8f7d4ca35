"""Missions, robots, maps and what a schedule costs."""
