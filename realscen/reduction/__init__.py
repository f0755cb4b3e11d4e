"""RealScen: scenarios with a few players that trade as a real day's thousands of units did."""

from .changes import WhatIf
from .generation import Generated, generate_scenario

__all__ = ["Generated", "WhatIf", "generate_scenario"]
