"""Peers' own environments, and the measuring that every benchmark shares."""

import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import psutil

ROOT = Path(__file__).resolve().parents[1]
LONJA = Path(sys.executable).with_name("lonja")


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def peer_python(name: str, *requirements: str) -> Path:
    """The interpreter of an environment under .peers that holds the requirements."""
    home = ROOT / ".peers" / name
    python, ready = home / "bin" / "python", home / "installed"
    if not ready.exists():
        subprocess.run([sys.executable, "-m", "venv", home], check=True)
        subprocess.run([python, "-m", "pip", "install", "-q", *requirements], check=True)
        ready.touch()
    return python


def best_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The shortest of several timings, which is the one least disturbed by other work."""
    timings = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        timings.append(time.perf_counter() - began)
    return min(timings)


def process_cost(command: Sequence[str | Path], cwd: Path | None = None) -> Cost:
    """Wall time of a command, and the peak resident memory of it and its children together."""
    began, peak = time.perf_counter(), 0
    process = psutil.Popen(command, cwd=cwd, stdout=subprocess.DEVNULL)
    while True:
        try:
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        except psutil.NoSuchProcess:
            pass
        try:
            status = process.wait(0.05)
        except psutil.TimeoutExpired:
            continue
        if status:
            raise subprocess.CalledProcessError(status, command)
        return Cost(time.perf_counter() - began, peak / 1e6)


def verdict(claim: str, holds: bool) -> None:
    """Print whether a target was met."""
    print(f"{'met   ' if holds else 'MISSED'} {claim}")
