"""What Main knows of the hosts: which are alive, and which players each of them runs."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ...ontology.hosting import HostReport

BEAT_S = 0.5


@dataclass
class Host:
    """`holding` is the placement that the host has confirmed, and must go on reporting."""

    report: HostReport
    missed_beats: int = 0
    holding: str = ""
    players: list[str] = field(default_factory=list)


class Fleet:
    """Silence counts in Main's own beats, so none builds up while Main is busy or disconnected."""

    def __init__(self, silence_s: float) -> None:
        self.silence_s = silence_s
        self.hosts: dict[str, Host] = {}

    def hear(self, address: str, report: HostReport) -> str | None:
        """Take a report. If the host has lost its players, say how."""
        host = self.hosts.setdefault(address, Host(report))
        host.report, host.missed_beats = report, 0
        if not host.holding or report.holding == host.holding:
            return None
        players, host.holding, host.players = host.players, "", []
        trouble = report.trouble[:500] or "it has started afresh"
        return f"{address} lost its players: {trouble}" if players else None

    def beat(self) -> list[str]:
        """Count a beat, and give the hosts that have now been silent for too long."""
        for host in self.hosts.values():
            host.missed_beats += 1
        limit = self.silence_s / BEAT_S
        return [address for address, host in self.hosts.items() if host.missed_beats > limit]

    def forget(self, addresses: Iterable[str]) -> None:
        """Give hosts up. One that reports again is taken for a new one."""
        for address in addresses:
            del self.hosts[address]

    def placement(self) -> dict[str, str]:
        """Each placed player's host."""
        return {player: address for address, host in self.hosts.items() for player in host.players}

    def record(self) -> dict[str, Any]:
        """The hosts and their players, for run.json."""
        return {
            address: {
                "machine": host.report.machine,
                "cores": host.report.cores,
                "memory_mb": host.report.memory_mb,
                "load": host.report.load_average,
                "players": host.players,
            }
            for address, host in sorted(self.hosts.items())
        }
