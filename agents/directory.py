"""The FIPA directory facilitator, through which agents find the operators and one another."""

from ..ontology.acl import CONTRACT_NET, QUERY, REQUEST, Done, Envelope, Reason
from ..ontology.directory import (
    AgentDescription,
    Deregister,
    Register,
    Search,
    SearchResult,
    Service,
)
from .addresses import DIRECTORY, OPERATORS
from .dialogue import Reply, needs_no_answer
from .role import Role

MAX_ENTRIES = 5000
MAX_SERVICES = 8
MAX_PROTOCOLS = 8
MAX_RESULTS = 100


class Directory(Role):
    """Both operators are listed from the start, under service types that are their addresses.

    Nobody else may offer those types, so a player can trust whom a search for them finds. Every
    request has the same effect if it is repeated, so the directory keeps no record of its answers.
    """

    def __init__(self) -> None:
        super().__init__(DIRECTORY)
        protocols = (CONTRACT_NET, QUERY, REQUEST)
        self._entries = {
            address: AgentDescription(address, (Service(address, protocols=protocols),))
            for address in OPERATORS
        }

    def receive(self, message: Envelope, now: float) -> list[Envelope]:
        if needs_no_answer(message):
            return []
        return [message.reply(*self._answer(message))]

    def _answer(self, message: Envelope) -> Reply:
        match message.content:
            case Search(service_type):
                return "inform", SearchResult(self._offering(service_type))
            case Register(description):
                if objection := self._objection(message.sender, description):
                    return "refuse", Reason(objection)
                self._entries[message.sender] = description
                return "inform", Done()
            case Deregister():
                self._entries.pop(message.sender, None)
                return "inform", Done()
            case other:
                kind = type(other).__name__
                return "refuse", Reason(f"df takes Register, Deregister and Search, not {kind}")

    def _offering(self, service_type: str) -> tuple[AgentDescription, ...]:
        found = [
            entry
            for entry in self._entries.values()
            if not service_type or any(each.service_type == service_type for each in entry.services)
        ]
        return tuple(found[:MAX_RESULTS])

    def _objection(self, sender: str, description: AgentDescription) -> str:
        if description.address != sender:
            return f"an agent may register only itself, and your address is {sender}"
        if len(description.services) > MAX_SERVICES:
            return f"an entry may have at most {MAX_SERVICES} services"
        for service in description.services:
            if len(service.protocols) > MAX_PROTOCOLS:
                return f"a service may have at most {MAX_PROTOCOLS} protocols"
            if service.service_type in OPERATORS and service.service_type != sender:
                return f"only the operator may offer the service {service.service_type}"
        if sender not in self._entries and len(self._entries) >= MAX_ENTRIES:
            return f"the directory is full, with {MAX_ENTRIES} entries"
        return ""
