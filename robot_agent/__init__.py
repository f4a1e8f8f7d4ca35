"""The process that bids for one robot and drives it."""
