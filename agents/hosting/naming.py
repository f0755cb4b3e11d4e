"""How hosts that were started with the same command come to have an account each."""

from itertools import count
from xml.etree.ElementTree import Element

from ..addresses import HOST_PREFIX
from ..role import RunFailed
from ..xmpp import Server
from ..xmpp.link import Link, LinkDown
from ..xmpp.stream import PRESENCE

_SCOUT = "scout-"


class _Scout(Link):
    """A login under a resource of its own, which displaces no one.

    The server answers its presence with that of the account's other resources (RFC 6121, 4.2.2).
    """

    def __init__(self, server: Server, address: str) -> None:
        super().__init__(server, address, server.tls_context(), lambda _: None)
        self._agent = self.requested_jid.full
        self.requested_jid.resource = _SCOUT + self.new_id()
        self.occupied = False

    def _take(self, stanza: Element) -> None:
        if stanza.tag == PRESENCE and stanza.get("from") == self._agent:
            self.occupied = stanza.get("type") != "unavailable"
        super()._take(stanza)


async def free_address(server: Server) -> str:
    """The first of mib.1, mib.2... at which no host is logged in. Raises RunFailed.

    Two hosts may find the same one. The server then drops the first to log in, which looks again.
    """
    for number in count(1):
        address = f"{HOST_PREFIX}{number}"
        scout = _Scout(server, address)
        try:
            await scout.log_in()
            await scout.log_out()
        except LinkDown as down:
            problem = f"{address} cannot log in to the XMPP server at {server}: {down}"
            if number > 1 and down.lasting:
                problem = f"hosts are using every account below {address}, and that is not there; "
                problem += "make more with `lonja accounts --hosts N`"
            raise RunFailed(problem) from down
        finally:
            scout.end("the scout has finished")
        if not scout.occupied:
            return address
    raise AssertionError
