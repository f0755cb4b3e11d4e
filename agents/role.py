"""What a transport needs of an agent: a message or a deadline comes in, and messages go out."""

from abc import ABC, abstractmethod

from ..ontology.acl import Envelope


class RunFailed(RuntimeError):
    """The run cannot go on, through no fault of its input."""


class Role(ABC):
    """An agent's part in the protocol. It reads no clock and opens no socket.

    Times are seconds since 1970. A transport calls one method at a time and sends what it returns,
    in order. It ends the run when Main is `finished`, and fails it if any method raises.
    """

    def __init__(self, address: str) -> None:
        self.address = address
        self.finished = False

    @property
    def deadline(self) -> float | None:
        """When the role wants `wake` to be called, if at all."""
        return None

    def start(self, now: float) -> list[Envelope]:
        """Called once, when every role of this process can be reached."""
        return []

    @abstractmethod
    def receive(self, message: Envelope, now: float) -> list[Envelope]:
        """Handle a message whose sender the transport vouches for."""

    def wake(self, now: float) -> list[Envelope]:
        """Called once the deadline has come."""
        return []
