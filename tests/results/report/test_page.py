"""Where the page goes, and what it holds."""

import base64
import json
import re
import subprocess
import sys
import zlib

import pandas as pd
import pytest
from command_line import lonja

from lonja.results import open_run
from lonja.results.report import write_report
from lonja.results.report.contents import contents_of
from lonja.scenarios import InputError

PAIR = [("A", "sell", 1, 20, 100), ("B", "buy", 1, 50, 80)]


def frame_of(columns):
    return pd.DataFrame(
        {
            name: [cells["words"][at] for at in cells["codes"]] if "codes" in cells else cells
            for name, cells in columns.items()
        }
    )


def kept(contents, table):
    return pd.concat(
        frame_of(json.loads(zlib.decompress(base64.b64decode(block)))).assign(day=day)
        for name, day, block in contents["blocks"]
        if name == table
    )


def test_the_same_folder_gives_the_same_bytes_in_another_process(hybrid, tmp_path):
    lonja("report", hybrid, "--out", tmp_path / "again.html")
    assert write_report(hybrid) == hybrid / "report.html"
    assert (tmp_path / "again.html").read_bytes() == (hybrid / "report.html").read_bytes()
    assert not list(hybrid.glob("*.partial"))


def test_neither_plotly_nor_pandas_is_imported(hybrid):
    code = (
        "import sys; from lonja.results.report import write_report; write_report(sys.argv[1]);"
        "print({'plotly', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, hybrid], text=True) == "set()\n"


def test_a_comparison_replaces_nothing(cleared, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folders = [cleared(tmp_path / name, PAIR) for name in "ab"]
    own = write_report(folders[0])
    before = own.read_bytes()
    names = [write_report(folders).name for _ in range(2)]
    assert names == ["comparison.html", "comparison-2.html"]
    with pytest.raises(InputError, match="add --force"):
        write_report(folders, own)
    assert own.read_bytes() == before
    assert write_report(folders[0], own) == own
    assert write_report(folders, own, force=True).read_bytes() != before


def test_bad_requests_are_refused_with_advice(cleared, tmp_path):
    folder = cleared(tmp_path / "run", PAIR)
    for folders, out, advice in (
        ([], None, "at least one"),
        (tmp_path, None, "not a run folder"),
        ([folder, folder], tmp_path / "x.html", "named twice"),
        (folder, tmp_path, "name a file"),
        (folder, folder / "run.json" / "x.html", "in the way"),
        (folder, folder / "prices.csv", "exists"),
    ):
        with pytest.raises(InputError, match=advice):
            write_report(folders, out)
    lonja("report", tmp_path / "missing", status=2)


@pytest.mark.parametrize(
    ("old", "new", "advice"),
    [
        ("accepted", "won", "'accepted' is missing"),
        ("80", "eighty", "not as"),
        (",80", "", "not as"),
        (",accepted", "", "not as"),
        ("accepted", "accepted,more", "not as"),
    ],
)
def test_a_damaged_table_is_named(cleared, tmp_path, old, new, advice):
    folder = cleared(tmp_path / "run", PAIR)
    table = folder / "steps.csv"
    table.write_text(table.read_text().replace(old, new))
    with pytest.raises(InputError, match=f"steps.csv: .*{re.escape(advice)}"):
        write_report(folder)
    assert not (folder / "report.html").exists()


def test_totals_agree_with_pandas_across_chunks(hybrid, monkeypatch):
    monkeypatch.setattr("lonja.results.report.chunks._ROWS", 200)
    results = open_run(hybrid)
    totals = contents_of(hybrid, results.manifest, 10**9)["totals"]
    keys = ["market", "side", "player"]
    ours = frame_of(totals["positions"]).set_index(keys).sort_index()
    theirs = results.awards.groupby(keys)[["offered", "accepted", "amount"]].sum()
    pd.testing.assert_frame_equal(ours, theirs, rtol=0, atol=1e-4)
    tops = frame_of(totals["topBids"]).set_index(["market", "side"])["highest"]
    assert tops.to_dict() == results.steps.groupby(["market", "side"])["price"].max().to_dict()


def test_the_rows_kept_are_those_of_the_table(hybrid, monkeypatch):
    monkeypatch.setattr("lonja.results.report.chunks._ROWS", 700)
    results = open_run(hybrid)
    contents = contents_of(hybrid, results.manifest, 10**9)
    for table in ("prices", "awards", "steps", "reserve_costs", "flows"):
        ours = kept(contents, table).reset_index(drop=True)
        theirs = getattr(results, table)[ours.columns]
        pd.testing.assert_frame_equal(ours, theirs, check_dtype=False, rtol=1e-12)


def test_a_large_table_keeps_some_days_and_then_some_periods(cleared, tmp_path):
    days = [f"2025-01-{day:02}" for day in range(1, 9)]
    rows = [(*bid[:2], at, *bid[3:], day) for day in days for at in range(5, 13) for bid in PAIR]
    folder = cleared(tmp_path / "run", rows, ["day"])
    manifest, size = open_run(folder).manifest, (folder / "steps.csv").stat().st_size
    whole, fewer_days, one_day = (contents_of(folder, manifest, size // n) for n in (1, 3, 30))
    assert len(kept(whole, "steps")) == len(rows)
    assert sorted(set(kept(fewer_days, "steps").day)) == days[::4]
    assert set(kept(fewer_days, "steps").period) == set(range(5, 13))
    assert set(kept(one_day, "steps").day) == {days[0]}
    assert set(kept(one_day, "steps").period) == {5, 9}
    assert whole["totals"] == fewer_days["totals"] == one_day["totals"]
