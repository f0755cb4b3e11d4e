import csv
import json
import os
import pty
import subprocess

import pytest
from command_line import COMMAND

TABLE = "consumer,load,ens\nA,100,50\nB,200,50\n=C,700,0\n"


@pytest.fixture
def allocate(tmp_path):
    def run(*options, table=TABLE, stdout=subprocess.PIPE):
        (tmp_path / "consumers.csv").write_text(table, "utf-8")
        command = [*COMMAND, "allocate", "consumers.csv", *options]
        return subprocess.run(
            command, cwd=tmp_path, stdout=stdout, stderr=subprocess.PIPE, text=True
        )

    return run


def column(output, name):
    return [row[name] for row in csv.DictReader(output.splitlines())]


def test_a_pipe_and_the_folder_get_the_same_table(allocate, tmp_path):
    done = allocate("--cost", "24", "--out", "out")
    assert done.stdout.startswith("day,period,consumer,load,ens,df,delta_df,group,share,cost\n")
    assert column(done.stdout, "cost") == ["0.00", "8.00", "16.00"]
    assert column(done.stdout, "consumer") == ["A", "B", "'=C"]
    assert (tmp_path / "out/reserve_costs.csv").read_text() == done.stdout
    assert json.loads((tmp_path / "out/run.json").read_text())["status"] == "complete"
    assert allocate("--cost", "1", "--out", "out").returncode == 2


def test_a_terminal_gets_a_table_to_read(allocate):
    screen, terminal = pty.openpty()
    allocate("--cost", "24", stdout=terminal)
    shown = os.read(screen, 10_000).decode()
    os.close(screen)
    os.close(terminal)
    assert "24.00 € shared by the rule demand-factor" in shown
    assert "66.67%" in shown


def test_all_rules_are_compared_with_a_users_own(allocate, tmp_path):
    (tmp_path / "plants.csv").write_text("generator;output\nG;7,5\nH;2,5\n")
    (tmp_path / "flat.py").write_text(
        "from lonja.markets.allocation import ALLOCATIONS\n"
        "ALLOCATIONS.register('flat')(lambda usage: dict.fromkeys(usage.consumers, 1))\n"
    )
    options = "--cost 24,00 --compare --generators plants.csv --plugin flat.py --out out"
    done = allocate(*options.split())
    assert column(done.stdout, "flat") == ["8.00", "8.00", "8.00", "0.00", "0.00"]
    assert column(done.stdout, "split") == ["1.20", "2.40", "8.40", "9.00", "3.00"]
    assert "warning: the rule 'voll' cannot apply" in done.stderr
    assert len(set(column((tmp_path / "out/allocation_rules.csv").read_text(), "method"))) == 7


@pytest.mark.parametrize(
    ("options", "table", "messages"),
    [
        ("--cost 1", TABLE + "A,1,0\nD,1,2\nE,-1,0\n", ["line 5, consumer", "6, ens", "7, load"]),
        ("--cost nan", TABLE, ["cost: 'nan' is not a number"]),
        ("--cost 1e30", TABLE, ["cost: the limit"]),
        ("--cost 1 --method lod", TABLE, ["did you mean 'load'"]),
        ("--cost 1 --method generators", TABLE, ["no generator"]),
    ],
)
def test_bad_input_is_explained(allocate, options, table, messages):
    done = allocate(*options.split(), table=table)
    assert (done.returncode, done.stdout) == (2, "")
    assert [message for message in messages if message not in done.stderr] == []
