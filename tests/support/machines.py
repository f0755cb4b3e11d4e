"""Prosody, Main and hosts as processes, each on a machine of its own if namespaces can be made."""

import ctypes
import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path

from small_markets import table_bytes
from xmpp_prosody import provisioned

from lonja.agents.xmpp.accounts import addresses_of_run

LONJA = str(Path(sys.executable).with_name("lonja"))
PLUGIN = Path(__file__).with_name("learner_plugin.py")
DOMAIN = "market.test"
_NET = "10.77.0"


def until(condition, what, seconds=120):
    give_up = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < give_up, f"waited in vain for {what}"
        time.sleep(0.005)
    return found


def tables(folder):
    """The bytes of a run's tables, among which must be the four that every run has."""
    found = table_bytes(folder)
    assert {"prices.csv", "awards.csv", "settlement.csv", "events.csv"} <= found.keys()
    return found


def manifest(folder):
    return json.loads((folder / "run.json").read_text())


class Namespace:
    """A network namespace. It has no name, and goes when the last process in it does."""

    def __init__(self, stack):
        command = ["unshare", "--net", "sh", "-c", "echo; exec cat"]
        pipe = subprocess.PIPE
        holder = stack.enter_context(subprocess.Popen(command, stdin=pipe, stdout=pipe))
        if not holder.stdout.readline():
            raise PermissionError("no namespace can be made")
        self.pid = holder.pid
        self.prefix = ["nsenter", "--target", str(self.pid), "--net"]

    def ip(self, *commands):
        batch = "\n".join(commands) + "\n"
        subprocess.run([*self.prefix, "ip", "-batch", "-"], input=batch, text=True, check=True)

    def call(self, function):
        """Call in a thread that is inside, as are the processes that the function starts."""

        def inside():
            with Path(f"/proc/{self.pid}/ns/net").open() as file:
                assert ctypes.CDLL(None).setns(file.fileno(), 0) == 0
            return function()

        with ThreadPoolExecutor(1) as thread:
            return thread.submit(inside).result()


def _bridged(stack, machines):
    """The server's namespace, which has the bridge, and the others. None if that is not allowed."""
    try:
        switch = Namespace(stack)
        switch.ip("link add br0 up type bridge", f"addr add {_NET}.1/24 dev br0", "link set lo up")
        others = {}
        for number, name in enumerate(machines, 2):
            others[name] = machine = Namespace(stack)
            switch.ip(
                f"link add {name} type veth peer name eth0 netns {machine.pid}",
                f"link set {name} master br0 up",
            )
            machine.ip(f"addr add {_NET}.{number}/24 dev eth0", "link set eth0 up")
    except (OSError, subprocess.CalledProcessError):
        return None, {}
    return switch, others


class Process(subprocess.Popen):
    def __init__(self, command, log, **options):
        self.log = log
        with log.open("wb") as file:
            super().__init__(command, stdout=file, stderr=file, **options)

    @property
    def said(self):
        return self.log.read_text()

    def until_it_says(self, text, times=1):
        until(lambda: self.poll() is not None or self.said.count(text) >= times, repr(text))
        assert self.said.count(text) >= times, self.said

    def succeed(self):
        try:
            self.wait(180)
        finally:
            assert self.returncode == 0, self.said

    def end(self):
        self.kill()
        self.wait()


class Cluster:
    """The machines are `main`, `one` and `two`."""

    def __init__(self, stack, folder, players):
        self._stack, self._folder = stack, folder
        self.switch, self._machines = _bridged(stack, ["main", "one", "two"])
        place = (f"{_NET}.1", 5222) if self.switch else None
        accounts = addresses_of_run(players, hosts=3)
        self.prosody = stack.enter_context(provisioned(accounts, domain=DOMAIN, place=place))
        self.server = self.prosody.server
        self.hosts = {}
        self._started = []
        self.start_prosody()

    def start_prosody(self):
        if self.switch:
            self.switch.call(self.prosody.start)
        else:
            self.prosody.start()

    def lonja(self, machine, *arguments):
        prefix = self._machines[machine].prefix if self.switch else []
        server = ["--server", self.server, "--domain", DOMAIN, "--ca", self.server.ca]
        process = Process(
            [*prefix, LONJA, *map(str, [*arguments, *server])],
            self._folder / f"{len(self._started)}-{machine}.log",
            env={**os.environ, "LONJA_SECRET": self.server.secret},
        )
        self._started.append(process)
        self._stack.callback(process.end)
        return process

    def run(self, scenario, out, *options, hosts=2, timeout_s=3):
        given = ["--out", out, "--hosts", hosts, "--host-timeout", timeout_s, "--plugin", PLUGIN]
        return self.lonja("main", "run", scenario, "--no-report", *given, *options)

    def keep_hosts(self, *machines):
        """End all else, and start a host, with the same command, on each machine that has none."""
        self.hosts = {name: self.hosts[name] for name in machines if name in self.hosts}
        for process in self._started:
            if process not in self.hosts.values():
                process.end()
        for name in machines:
            if name not in self.hosts or self.hosts[name].poll() is not None:
                self.hosts[name] = self.lonja(name, "host", "--plugin", PLUGIN)

    def plug(self, machine, *, connected):
        self.switch.ip(f"link set {machine} {'master br0' if connected else 'nomaster'}")


@contextmanager
def cluster_of(folder, players):
    with ExitStack() as stack:
        yield Cluster(stack, folder, players)


def until_traced(main, out, text, times):
    """Wait until the run's trace has had the text so many times."""
    path = out / "trace.jsonl.partial"
    until(lambda: path.exists() or main.poll() is not None, "the trace")
    assert main.poll() is None, main.said
    with path.open("rb") as file:
        seen, rest = 0, b""

        def enough():
            nonlocal seen, rest
            lines, _, rest = (rest + file.read()).rpartition(b"\n")
            seen += lines.count(text.encode())
            return seen >= times or main.poll() is not None

        until(enough, f"{text} in the trace")
    assert main.poll() is None, main.said
