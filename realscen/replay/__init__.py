"""Clearing real days from their bids, and comparing the prices with the published ones."""
