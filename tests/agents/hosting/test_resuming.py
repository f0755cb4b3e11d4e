"""The folder as a kill can leave it at each moment, and what --resume makes of that."""

import json
import shutil
from pathlib import Path

import learner_plugin  # noqa: F401
import pytest
from machines import manifest, tables
from small_markets import write_scenario

from lonja.agents import run
from lonja.scenarios import load_scenario
from lonja.scenarios.faults import InputError


class Killed(BaseException):
    pass


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    folder = write_scenario(
        tmp_path_factory.mktemp("scenario"),
        {"start": "2025-06-02", "days": 3, "last_period": 2},
        players="""
            player,kind,capacity,cost,strategy
            coal,generator,100,20,learner
            town,consumer,,,
        """,
        forecasts="player,period,quantity\ntown,1,50\ntown,2,60\n",
    )
    return load_scenario(folder)


@pytest.fixture(scope="module")
def whole(scenario, tmp_path_factory):
    out = tmp_path_factory.mktemp("whole")
    run(scenario, out, transport="local")
    return tables(out)


def cut_short(scenario, out, **options):
    def progress(done, *_):
        if done == 3:
            raise Killed

    with pytest.raises(Killed):
        run(scenario, out, transport="local", progress=progress, **options)


def test_a_kill_at_any_rename_or_removal(scenario, whole, tmp_path, monkeypatch):
    out, moments = tmp_path / "run", []

    def watched(act):
        def photograph(path, *arguments, **options):
            if path.parent == out:
                moments.append(shutil.copytree(out, tmp_path / str(len(moments))))
            return act(path, *arguments, **options)

        return photograph

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", watched(Path.replace))
        patch.setattr(Path, "unlink", watched(Path.unlink))
        cut_short(scenario, out, trace=True)
        run(scenario, out, transport="local", resume=True)
    assert len(moments) > 20
    for folder in moments:
        before = b"".join(file.read_bytes() for file in folder.glob("trace.*"))
        run(scenario, folder, transport="local", resume=True, trace=True)
        assert tables(folder) == whole
        assert (folder / "trace.jsonl").read_bytes().startswith(before)
        assert {file.name for file in folder.iterdir()} == {"run.json", *manifest(folder)["files"]}


def test_a_kill_within_any_line_of_the_journal(scenario, whole, tmp_path):
    cut_short(scenario, tmp_path / "run")
    journal = (tmp_path / "run" / "journal.jsonl").read_bytes()
    ends = [at for at, byte in enumerate(journal) if byte == ord("\n")]
    assert len(ends) == 4
    for length in [0, *(end + step for end in ends for step in (-5, 0, 1))]:
        folder = shutil.copytree(tmp_path / "run", tmp_path / str(length))
        (folder / "journal.jsonl").write_bytes(journal[:length])
        run(scenario, folder, transport="local", resume=True)
        assert tables(folder) == whole


def test_another_runs_journal_is_not_replayed(scenario, whole, tmp_path):
    cut_short(load_scenario(scenario.path, {"start": "2025-07-01"}), tmp_path / "other")
    cut_short(scenario, tmp_path / "run")
    shutil.copy(tmp_path / "other" / "journal.jsonl", tmp_path / "run")
    run(scenario, tmp_path / "run", transport="local", resume=True)
    assert tables(tmp_path / "run") == whole


def test_the_trace_goes_on_without_its_broken_line_or_the_finished_gates(scenario, tmp_path):
    cut_short(scenario, tmp_path, trace=True)
    with (tmp_path / "trace.jsonl.partial").open("a") as file:
        file.write('{"time":17')
    run(scenario, tmp_path, transport="local", resume=True)
    messages = map(json.loads, (tmp_path / "trace.jsonl").read_text().splitlines())
    calls = [at for at in messages if at["performative"] == "cfp" and at["receiver"] == "coal"]
    assert [at["content"]["session"]["day"][-2:] for at in calls] == ["02", "03", "04"]


def test_a_trace_that_starts_late_says_so(scenario, tmp_path):
    cut_short(scenario, tmp_path)
    with pytest.warns(UserWarning, match="began with no trace"):
        run(scenario, tmp_path, transport="local", resume=True, trace=True)


def test_another_seed_is_not_resumed(scenario, tmp_path):
    cut_short(scenario, tmp_path)
    with pytest.raises(InputError, match="seed"):
        run(scenario, tmp_path, transport="local", resume=True, seed=99)


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ({"hosts": 2}, "give --server"),
        ({"port": 5222, "transport": "local"}, "embedded server"),
        ({"host_timeout_s": float("nan")}, "from 2 to 100"),
    ],
)
def test_options_that_do_not_fit_are_refused(scenario, options, advice):
    with pytest.raises(InputError, match=advice):
        run(scenario, **options)
