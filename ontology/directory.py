"""The yellow pages, after FIPA's agent management specification (SC00023)."""

from .concept import Concept, Name


class Service(Concept, frozen=True):
    """Something that an agent does for others, and the interaction protocols that it does it in."""

    service_type: Name
    name: Name = ""
    protocols: tuple[Name, ...] = ()


class AgentDescription(Concept, frozen=True):
    """An agent's entry in the directory."""

    address: Name
    services: tuple[Service, ...] = ()


class Register(Concept, frozen=True):
    """Asks the directory to list the sender. It replaces the sender's earlier entry."""

    description: AgentDescription


class Deregister(Concept, frozen=True):
    """Asks the directory to drop the sender's entry."""


class Search(Concept, frozen=True):
    """Asks the directory for the agents that offer a type of service. With no type, for all."""

    service_type: Name = ""


class SearchResult(Concept, frozen=True):
    """The entries that a search found."""

    descriptions: tuple[AgentDescription, ...] = ()
