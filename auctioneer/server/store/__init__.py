"""The one truth: missions, robots and their history, in SQLite or PostgreSQL."""
