"""The commands that start the example players, and a run that outside players can join."""

import asyncio
import json
import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from lonja.agents import run
from lonja.agents.xmpp import Server

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def python_player():
    if not find_spec("aioxmpp"):
        pytest.skip("needs aioxmpp")
    return [sys.executable, str(EXAMPLES / "aioxmpp_player.py")]


def javascript_player(tmp_path_factory):
    """It is installed once for each process of tests, in a temporary folder."""
    unavailable = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
    if not (shutil.which("node") and shutil.which("npm")):
        unavailable("needs node and npm")
    folder = tmp_path_factory.getbasetemp() / "js-player"
    if not (folder / "node_modules" / "@xmpp" / "client").is_dir():
        ignored = shutil.ignore_patterns("node_modules")
        shutil.copytree(EXAMPLES / "js-player", folder, ignore=ignored, dirs_exist_ok=True)
        options = ["--prefer-offline", "--ignore-scripts", "--no-audit", "--fetch-retries=0"]
        done = subprocess.run(
            ["npm", "install", "--engine-strict", "--fetch-timeout=30000", *options],
            cwd=folder,
            capture_output=True,
            text=True,
        )
        if done.returncode:
            unavailable(f"npm could not install @xmpp/client: {done.stderr[-300:]}")
    return ["node", str(folder / "player.js")]


def start_run(scenario, out, **options):
    return asyncio.create_task(asyncio.to_thread(run, scenario, out, trace=True, **options))


async def connection_file(running, out, address):
    file = out / "connections" / f"{address}.json"
    while not file.exists():
        assert not running.done(), running.result()
        await asyncio.sleep(0.02)
    return file


def server_in(file, secret):
    given = json.loads(file.read_text())
    return Server(given["host"], given["port"], given["domain"], secret, Path(given["ca"]))


def trace_in(out):
    return [json.loads(line) for line in (out / "trace.jsonl").read_text().splitlines()]
