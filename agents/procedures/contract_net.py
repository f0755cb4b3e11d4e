"""FIPA's contract net: a sealed call for proposals, and each player's own result."""

from dataclasses import dataclass, field

from ...markets.ledger import Ledger
from ...markets.room import is_eligible
from ...markets.validation import refusal
from ...ontology.acl import CONTRACT_NET, Done, Envelope, Performative
from ...ontology.bids import Bid
from ...ontology.contracts import Contract
from ...ontology.operations import SessionResult
from ...ontology.sessions import Award, CallForProposal, PlayerResult, Proposal, Session
from ..dialogue import TAKE_THE_TIME, Answers, Ask, Question, Script, reason_in
from ..office import Task
from .outsiders import outside_refusal, outside_units


@dataclass
class Tender:
    """A session at gate closure: its valid bids in the scenario's order, and who answered."""

    session: Session
    answers: Answers
    bids: list[Bid] = field(default_factory=list)
    reasons: dict[str, list[str]] = field(default_factory=dict)

    def explain(self, address: str, reason: str) -> None:
        """Add a reason to the result that a player will get."""
        self.reasons.setdefault(address, []).append(reason)


def call_for_proposals(task: Task, session: Session, ledger: Ledger) -> Script[Tender]:
    """Call every player that may take part, and check its bids against `ledger`."""
    office, market = task.office, session.market
    called = [
        address
        for address in office.present
        if any(is_eligible(unit, market) for unit in office.units_of[address].values())
    ]
    calls = (
        Question(
            to,
            "cfp",
            CallForProposal(session, ledger.positions_of(office.units_of[to]), ledger.prices),
        )
        for to in called
    )
    seconds = office.mandate.gate_seconds
    answers = yield Ask(calls, Proposal, task.conversation(market.name), seconds, CONTRACT_NET)
    tender, outside = Tender(session, answers), outside_units(office)
    for address in called:
        proposal = content_from(task, market.name, address, answers.get(address))
        if not isinstance(proposal, Proposal):
            continue
        if address in outside:
            reason = outside_refusal(proposal.bids, outside[address], session, ledger)
        else:
            reason = refusal(proposal.bids, office.units_of[address], session, ledger)
        if reason:
            task.note("refused-bid", reason, market.name, address)
            tender.explain(address, reason)
        else:
            bids = (bid for bid in proposal.bids if bid.steps)
            tender.bids += sorted(
                bids, key=lambda bid: (office.place[bid.unit], bid.name, bid.side)
            )
    return tender


def content_from(task: Task, market: str, address: str, answer: Envelope | None) -> object:
    """What a player answered. Silence and failure are recorded; declining is the player's right."""
    if answer is None:
        reason = f"no answer within {task.office.mandate.gate_seconds:g} s"
        task.note("missed-deadline", reason, market, address)
    elif answer.performative in ("failure", "not-understood"):
        task.note("failed-player", reason_in(answer), market, address)
    elif answer.performative != "refuse":
        return answer.content
    return None


def announce(task: Task, tender: Tender, result: SessionResult) -> Script[None]:
    """Tell each player that answered the call its own awards and the public prices."""
    office, name = task.office, result.session.market.name
    awards: dict[str, list[Award]] = {}
    for award in result.awards:
        awards.setdefault(office.owner[award.unit], []).append(award)
    contracts: dict[str, list[Contract]] = {}
    for ruling in result.rulings:
        if ruling.approved:
            parties = (ruling.contract.seller, ruling.contract.buyer)
            for address in {office.owner[unit] for unit in parties}:
                contracts.setdefault(address, []).append(ruling.contract)

    def verdict(address: str) -> Question:
        answer, own = tender.answers[address], tuple(awards.get(address, ()))
        deals, reasons = tuple(contracts.get(address, ())), tuple(tender.reasons.get(address, ()))
        act: Performative = "inform"
        if isinstance(answer.content, Proposal):
            won = deals or any(award.accepted_kw for award in own)
            act = "accept-proposal" if won else "reject-proposal"
        content = PlayerResult(result.session, own, result.prices, deals, reasons)
        return Question(address, act, content, answer.reply_with)

    yield TAKE_THE_TIME
    told = [address for address in office.present if address in tender.answers]
    seconds = office.mandate.gate_seconds
    receipts = yield Ask(map(verdict, told), Done, task.conversation(name), seconds, CONTRACT_NET)
    for address in told:
        if address in receipts and receipts[address].performative == "failure":
            task.note("failed-player", reason_in(receipts[address]), name, address)
