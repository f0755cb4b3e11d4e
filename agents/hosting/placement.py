"""Which host runs which player, by what the players need and what the hosts have to spare."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from ...ontology.hosting import HostReport
from ...ontology.players import KnowledgeBase
from ...strategies.strategy import STRATEGIES

_ROWS_LIKE_A_UNIT = 200
_LEARNING_FACTOR = 4
_AGENT_MB, _ROW_MB = 0.3, 0.0005


class Need(NamedTuple):
    """An estimate for one player. Work counts in units that neither learn nor have tables."""

    work: float
    memory_mb: float


def need_of(knowledge: KnowledgeBase) -> Need:
    """A player's need, which grows with its units, their bids and forecasts, and their learning."""
    work, rows = 0.0, 0
    for plan in knowledge.plans:
        steps = sum(len(bid.steps) for planned in plan.planned for bid in planned.bids)
        learns = not vars(STRATEGIES[plan.strategy]).get("stateless")
        size = steps + len(plan.forecasts)
        work += (1 + size / _ROWS_LIKE_A_UNIT) * (_LEARNING_FACTOR if learns else 1)
        rows += size
    return Need(work, _AGENT_MB + rows * _ROW_MB)


def place(
    needs: Mapping[str, Need], hosts: Mapping[str, HostReport], placed: Mapping[str, str]
) -> dict[str, str]:
    """Each player's host. Those `placed` stay; of the rest, the heaviest choose first.

    A player goes where the work would then end soonest, among the hosts with memory for it. If
    none has, it goes to the one with the most left.
    """
    speeds = _speeds(hosts)
    work = dict.fromkeys(sorted(hosts), 0.0)
    free_mb = {host: float(hosts[host].memory_mb) for host in work}
    for player, host in placed.items():
        work[host] += needs[player].work
    placement = dict(placed)
    for player in sorted(needs.keys() - placed.keys(), key=lambda at: (-needs[at].work, at)):
        need = needs[player]
        roomy = [host for host in work if free_mb[host] >= need.memory_mb]
        if roomy:
            host = min(roomy, key=lambda at: (work[at] + need.work) / speeds[at])
        else:
            host = max(free_mb, key=free_mb.__getitem__)
        work[host] += need.work
        free_mb[host] -= need.memory_mb
        placement[player] = host
    return placement


def _speeds(hosts: Mapping[str, HostReport]) -> dict[str, float]:
    """The share of a core that each host can expect. It is one process, so it can use no more."""
    neighbours = Counter(report.machine for report in hosts.values())
    return {
        host: min(1.0, report.cores / (report.load_average + neighbours[report.machine]))
        for host, report in hosts.items()
    }
