"""Traces, events and schedules: reading them as they were saved, and writing them."""
