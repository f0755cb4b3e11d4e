"""The length of a day, for the readers of files."""

from ..markets.calendar import periods_in

__all__ = ["periods_in"]
