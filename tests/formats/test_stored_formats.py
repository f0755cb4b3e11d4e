"""What a release stored opens, whole, in every later one. The folders here are never edited."""

import csv
from pathlib import Path

import pytest

from lonja.agents import run
from lonja.results import open_run, write_report

HERE = Path(__file__).parent
RUNS = sorted(HERE.glob("*/*-run"))
stored = pytest.mark.parametrize("folder", RUNS, ids=lambda path: str(path.relative_to(HERE)))


@stored
@pytest.mark.filterwarnings("error::lonja.scenarios.InputWarning")
def test_a_stored_scenario_gives_its_stored_prices(folder):
    results = run(str(folder).removesuffix("-run"), transport="local")
    kept = open_run(folder).prices
    assert kept.price.notna().any()
    assert results.prices[kept.columns].equals(kept)


@stored
def test_a_stored_run_opens_whole(folder, tmp_path):
    results = open_run(folder)
    for file in folder.glob("*.csv"):
        header, *rows = csv.reader(file.read_text("utf-8").splitlines())
        assert set(header) <= set(results[file.stem])
        assert len(results[file.stem]) == len(rows)
    assert write_report(folder, tmp_path / "report.html").stat().st_size
