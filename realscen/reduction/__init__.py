"""RealScen: scenarios with a few players that trade as a real day's thousands of units did."""

from .generation import Generated, generate_scenario
from .what_if import WhatIf

__all__ = ["Generated", "WhatIf", "generate_scenario"]
