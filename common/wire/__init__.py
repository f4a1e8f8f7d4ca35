"""The messages between the auctioneer and its agents."""
