"""The compose file's own commands and settings, run as processes on loopback."""

import csv
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import tomllib
from contextlib import ExitStack
from pathlib import Path

import pytest
import yaml
from machines import Process, manifest, until
from xmpp_prosody import free_port

ROOT = Path(__file__).resolve().parents[2]
COMPOSE = (ROOT / "docker" / "compose.yaml").read_text()


def services_with(variables):
    def value(found):
        name, kind, fallback = found.groups()
        return variables.get(name, fallback) if kind == "-" else variables[name]

    return yaml.safe_load(re.sub(r"\$\{(\w+):([-?])([^}]*)\}", value, COMPOSE))["services"]


class Engine:
    """Starts services in their order. Only the image's paths and the server's place are changed."""

    def __init__(self, stack, services):
        self._stack, self._services, self._port = stack, services, free_port()
        self.root = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="lonja-compose-")))
        self.root.chmod(0o755)
        for folder in ("docker", "examples"):
            ignored = shutil.ignore_patterns("node_modules")
            shutil.copytree(ROOT / folder, self.root / "opt/lonja" / folder, ignore=ignored)
        self.running = {}

    def up(self, name):
        if name in self.running:
            return
        service = self._services[name]
        for other, need in service.get("depends_on", {}).items():
            self.up(other)
            if need["condition"] == "service_completed_successfully":
                self.running[other][0].succeed()
            else:
                until(lambda other=other: self._is_healthy(other), f"{other} to be healthy", 60)
        mounts = [volume.split(":")[1] for volume in service["volumes"]]
        for path in re.findall(r"/data/[\w/.]+", f"{service['command']} {self._settings(name)}"):
            assert any(path.startswith(at) or at.startswith(path) for at in mounts), path
        for mount in mounts:
            Path(self._local(mount)).mkdir(parents=True, exist_ok=True)
        replicas = service.get("deploy", {}).get("replicas", 1)
        self.running[name] = [self._start(name, number) for number in range(replicas)]

    def _start(self, name, number):
        user = "prosody" if name == "prosody" and os.getuid() == 0 else None  # it refuses root
        for path in (self.root / "data").rglob("*") if user else ():
            shutil.chown(path, user)
        process = Process(
            [self._local(word) for word in shlex.split(self._services[name]["command"])],
            self.root / f"{name}-{number}.log",
            env=self._environment(name),
            cwd=self.root,
            user=user,
        )
        self._stack.callback(process.end)
        return process

    def _is_healthy(self, name):
        assert self.running[name][0].poll() is None, self.running[name][0].said
        _, *command = map(self._local, self._services[name]["healthcheck"]["test"])
        return not subprocess.run(
            command, env=self._environment(name), capture_output=True
        ).returncode

    def _settings(self, name):
        return self._services[name].get("environment", {})

    def _environment(self, name):
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        return {"PATH": path} | {key: self._local(at) for key, at in self._settings(name).items()}

    def _local(self, word):
        word = re.sub(r"^prosody(?=:)|^\*$", "127.0.0.1", word).replace("5222", str(self._port))
        return re.sub(r"^(?=/data/|/opt/lonja/)", str(self.root), word)


def test_the_services_trade_a_day_with_three_hosts_and_two_outside_players():
    pytest.importorskip("aioxmpp")
    if not shutil.which("prosody"):
        pytest.skip("needs Prosody (apt-get install prosody)")
    services = services_with({"LONJA_SECRET": "a secret for this test", "LONJA_HOSTS": "3"})
    with ExitStack() as stack:
        engine = Engine(stack, services)
        for name in services:
            engine.up(name)
        for name in ("main", "hydro", "mill"):
            engine.running[name][0].succeed()
        out = engine.root / "data/results/run"
        hosts = manifest(out)["hosts"]
        assert len(hosts) == 3
        assert sorted(at for host in hosts.values() for at in host["players"]) == [
            "coal",
            "gas",
            "town",
        ]
        with (out / "awards.csv").open(encoding="utf-8") as file:
            traded = {row["player"] for row in csv.DictReader(file) if float(row["accepted"])}
        assert {"hydro", "mill", "coal", "town"} <= traded
        assert "missed-deadline" not in (out / "events.csv").read_text()
        assert not (out / "connections").exists()


def test_an_outside_player_is_given_neither_the_secret_nor_anothers_files():
    services = services_with({"LONJA_SECRET": "unsaid"})
    for name in ("hydro", "mill"):
        assert "unsaid" not in str(services[name])
        assert {volume.split(":")[0] for volume in services[name]["volumes"]} == {"public", name}


def test_the_image_has_every_package_and_owns_every_mount():
    admitted = set(re.findall(r"^!(.+)$", (ROOT / ".dockerignore").read_text(), re.MULTILINE))
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())
    project, packages = settings["project"], settings["tool"]["setuptools"]["package-dir"]
    needed = {*packages.values(), project["readme"], *project["license-files"]}
    assert needed | {"pyproject.toml", "constraints.txt", "docker", "examples"} <= admitted
    made = set(re.findall(r"/data/\S+", (ROOT / "docker" / "Dockerfile").read_text()))
    services = services_with({"LONJA_SECRET": "x"}).values()
    assert {volume.split(":")[1] for service in services for volume in service["volumes"]} == made
