"""The auctioneer command."""
