"""Those who run the market: the auctioneer, the operator, the ministry, and the ledger that they post to."""
