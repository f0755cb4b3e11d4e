"""The studies' figures. They carry no template: the report gives them its own."""

from itertools import cycle

import pandas as pd
import plotly.graph_objects as go

# Okabe and Ito's colours, which stay distinct in the common kinds of colour blindness.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#F0E442", "#000000")


def lines(table: pd.DataFrame, title: str, x: str, y: str) -> go.Figure:
    """A line for each column, against the index. `x` and `y` name the axes, with their units."""
    figure = _axes(title, x, y)
    for name, colour in zip(table.columns, cycle(_COLOURS), strict=False):
        figure.add_scatter(**_series(table, name), mode="lines", line_color=colour)
    return figure


def bars(table: pd.DataFrame, title: str, x: str, y: str, *, stacked: bool = False) -> go.Figure:
    """A set of bars for each column, side by side or stacked."""
    figure = _axes(title, x, y).update_layout(barmode="stack" if stacked else "group")
    for name, colour in zip(table.columns, cycle(_COLOURS), strict=False):
        figure.add_bar(**_series(table, name), marker_color=colour)
    return figure


def _axes(title: str, x: str, y: str) -> go.Figure:
    titles = {"title_text": title, "xaxis_title_text": x, "yaxis_title_text": y}
    return go.Figure().update_layout(titles, template=None)


def _series(table: pd.DataFrame, name: str) -> dict[str, object]:
    # Plain lists are saved as readable JSON, where arrays would be saved as base64.
    return {"name": str(name), "x": table.index.tolist(), "y": table[name].round(4).tolist()}
