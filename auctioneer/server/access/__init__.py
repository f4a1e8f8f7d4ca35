"""Who is let in: keys for robots, and tokens for people and programs."""
