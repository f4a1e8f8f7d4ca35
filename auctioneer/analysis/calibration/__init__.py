"""Fitting a site's speeds, service times and delays to what really happened."""
