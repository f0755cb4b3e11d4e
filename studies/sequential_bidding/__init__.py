"""Swider's five plants, bidding in two reserve auctions and the spot market."""
