"""The daemon: its loop, its records, who may reach it, and its HTTP face."""
