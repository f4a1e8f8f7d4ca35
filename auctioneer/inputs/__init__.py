"""Traces and maps, as users have them."""
