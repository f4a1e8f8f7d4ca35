"""Drafting a site and a mapping from a log alone."""
