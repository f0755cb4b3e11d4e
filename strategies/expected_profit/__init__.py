"""Bids that maximise expected profit over a spot auction and pay-as-bid reserve auctions.

After D. J. Swider, "Sequential Bidding in Day-Ahead Auctions for Spot Energy and Power Systems
Reserve". The model works in MW and euros, as real numbers.
"""
