"""Telling a site's own systems of arrivals, completions and alerts."""
