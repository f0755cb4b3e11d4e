"""From a number in the user's units to an exact quantity within its bounds."""

import sys
from decimal import ROUND_HALF_UP, Context, Decimal

from ...ontology.concept import MAX_AMOUNT_CENTS, MAX_POWER_KW, MAX_PRICE_CENTS
from .columns import Column

# Wide enough for the longest number that is read, whatever the caller's own context.
_EXACT = Context(prec=200, rounding=ROUND_HALF_UP)
_FLOAT_NOISE = Decimal("1e-5")
_PER_UNIT = {"integer": 1, "period": 1, "price": 100, "money": 100, "power": 1000}
_LARGEST = {
    "integer": 10**15,
    "period": 10**15,
    "number": sys.float_info.max,
    "price": MAX_PRICE_CENTS // 100,
    "money": MAX_AMOUNT_CENTS // 100,
    "power": MAX_POWER_KW // 1000,
}


class Scale:
    """The unit and the bounds of a numeric column."""

    def __init__(self, column: Column) -> None:
        largest = _LARGEST[column.kind]
        usual_least = 0 if column.kind == "power" else -largest
        self.kind = column.kind
        self.least = usual_least if column.minimum is None else max(column.minimum, -largest)
        self.most = largest if column.maximum is None else min(column.maximum, largest)

    def quantity(self, number: Decimal) -> tuple[int | float, bool]:
        """The number in the column's exact unit, and whether it had to be rounded.

        >>> Scale(Column("price", "price")).quantity(Decimal("2.675"))
        (268, True)
        """
        if self.kind == "number":
            return self._bounded(float(number)), False
        per_unit = _PER_UNIT[self.kind]
        scaled = _EXACT.multiply(number, per_unit)
        whole = _EXACT.to_integral_value(scaled)
        # What a spreadsheet's binary arithmetic leaves behind is not the user's precision.
        rounded = scaled != whole and _EXACT.subtract(scaled, whole).copy_abs() > _FLOAT_NOISE
        self._bounded(float(number) if rounded else float(whole) / per_unit)
        if rounded and per_unit == 1:
            raise ValueError(f"{number} is not a whole number")
        return int(whole), rounded

    def _bounded(self, number: float) -> float:
        if number < self.least:
            fault = "negative" if self.least == 0 else "too low"
            raise ValueError(f"{number:.15g} is {fault}; it must be at least {self.least:.15g}")
        if number > self.most:
            raise ValueError(f"{number:.15g} is too high; it must be at most {self.most:.15g}")
        return number
