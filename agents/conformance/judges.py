"""What makes an answer right. Bids and forecasts are held to the operators' own rules."""

from collections.abc import Mapping

from ...markets.ledger import Ledger
from ...ontology.acl import Done, Envelope, Performative, Reason
from ...ontology.concept import Concept
from ...ontology.operations import Standing
from ...ontology.players import Forecasts, Ready, Unit
from ...ontology.sessions import CallForProposal, Proposal
from ..dialogue import REFUSALS, reason_in
from ..procedures.outsiders import fault_in_forecasts, outside_refusal


def unless(answer: Envelope, *allowed: tuple[Performative, type[Concept]]) -> str | None:
    """The fault of an answer that has none of these performatives with its class of content."""
    if (answer.performative, type(answer.content)) in allowed:
        return None
    wanted = " or ".join(f"{act} with {kind.__name__}" for act, kind in allowed)
    why = f" ({reason_in(answer)})" if answer.performative in REFUSALS else ""
    return f"expected {wanted}, got {answer.performative} with {type(answer.content).__name__}{why}"


def readiness(answer: Envelope) -> str | None:
    return unless(answer, ("inform", Ready), ("inform", Done))


def receipt(answer: Envelope) -> str | None:
    return unless(answer, ("inform", Done))


def farewell(answer: Envelope) -> str | None:
    """Main asks nothing more of a player here than a sign that it has heard."""
    return unless(answer, ("inform", Done), ("refuse", Reason))


def bewilderment(answer: Envelope) -> str | None:
    return unless(answer, ("not-understood", Reason), ("refuse", Reason), ("failure", Reason))


def bid_or_refusal(answer: Envelope) -> str | None:
    return unless(answer, ("propose", Proposal), ("refuse", Reason))


def valid_bids(units: Mapping[str, Unit], call: CallForProposal, answer: Envelope) -> str | None:
    bids = answer.content.bids if isinstance(answer.content, Proposal) else ()
    reason = outside_refusal(bids, units, call.session, Ledger(Standing(call.positions)))
    return bid_or_refusal(answer) or (reason and f"an operator would refuse it: {reason}")


def sound_forecasts(units: Mapping[str, Unit], periods: range, answer: Envelope) -> str | None:
    forecasts = answer.content.forecasts if isinstance(answer.content, Forecasts) else ()
    wrong_kind = unless(answer, ("inform", Forecasts), ("refuse", Reason))
    return wrong_kind or fault_in_forecasts(forecasts, units, periods)
