"""Questions that take many replays to answer: which policy, and how many robots."""
