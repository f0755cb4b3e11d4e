"""Clearing of bids with conditions, and of zones joined by limited links."""
