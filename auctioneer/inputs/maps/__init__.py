"""Importing the maps that sites already have, and checking that a site can work."""
