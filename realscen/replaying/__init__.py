"""Clearing real days from their bids, and comparing the prices with the published ones."""

from .frames import Replay, replay

__all__ = ["Replay", "replay"]
