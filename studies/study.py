"""What a study gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from .comparison import Comparison

if TYPE_CHECKING:
    from pandas import DataFrame
    from plotly.graph_objects import Figure


@dataclass(frozen=True, eq=False)
class Study:
    """Tables and figures by file name (without suffix), and how they compare with the paper.

    `notes` say what a reader must know to judge them, such as which inputs are fitted.
    """

    title: str
    tables: Mapping[str, "DataFrame"] = field(repr=False)
    figures: Mapping[str, "Figure"] = field(repr=False)
    comparison: tuple[Comparison, ...] = field(repr=False)
    notes: tuple[str, ...] = ()

    @property
    def failures(self) -> list[Comparison]:
        """The rows of the comparison that should hold and do not."""
        return [row for row in self.comparison if row.holds is False]
