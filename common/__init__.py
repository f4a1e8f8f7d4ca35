"""What the auctioneer and the agents share: the model, input files and the wire protocol."""
