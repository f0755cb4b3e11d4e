import csv

import pytest

from lonja.agents.launch import run


@pytest.fixture(scope="session")
def hybrid(tmp_path_factory):
    """A traced run of two days, with every kind of market."""
    folder = tmp_path_factory.mktemp("report") / "hybrid"
    run("hybrid", folder, transport="local", trace=True)
    return folder


@pytest.fixture(scope="session")
def cleared():
    """Clears rows of player, side, period, price and quantity into a folder."""
    from lonja.results import clear_bids

    def clear(folder, rows, more=(), **options):
        folder.parent.mkdir(parents=True, exist_ok=True)
        bids = folder.with_suffix(".csv")
        with bids.open("w", encoding="utf-8", newline="") as file:
            header = ("player", "side", "period", "price", "quantity", *more)
            csv.writer(file).writerows([header, *rows])
        clear_bids(bids, folder, **options)
        return folder

    return clear
