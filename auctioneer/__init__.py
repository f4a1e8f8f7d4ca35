"""The daemon that auctions missions, and the tools that replay and plan them."""
