"""What Main and the hosts say to one another. A host is a machine that is lent to a run."""

from typing import Annotated

from msgspec import Meta

from .concept import Concept, Name


class HostReport(Concept, frozen=True):
    """A host's machine, its free memory and its load. It is also the host's heartbeat.

    `holding` is the reply-with of the placement whose players have all stayed connected, if there
    is one. Otherwise `trouble` may say what became of them. The clock is the host's own.
    """

    machine: Name
    cores: Annotated[int, Meta(ge=1, le=10**6)]
    memory_mb: Annotated[int, Meta(ge=0, le=10**12)]
    load_average: Annotated[float, Meta(ge=0, le=10**9)]
    clock_seconds: float = 0.0
    holding: str = ""
    trouble: str = ""


class Placement(Concept, frozen=True):
    """Asks a host to run these players and no others. It names strategies, and carries no code.

    It is void after the stated time on the host's clock, when Main may have placed them elsewhere.
    """

    void_after_seconds: float
    addresses: tuple[Name, ...] = ()
    strategies: tuple[Name, ...] = ()
    release: Name = ""


class Lease(Concept, frozen=True):
    """Main is still there. A host that hears no more for this long stops its players."""

    lease_seconds: float


class RollCall(Concept, frozen=True):
    """Asks a host for its report now."""


class Dismissal(Concept, frozen=True):
    """The run is over, and the host is to stop its players."""
