"""Energy and reserve cleared together."""

from .auction import Reserve, Room, clear_jointly

__all__ = ["Reserve", "Room", "clear_jointly"]
