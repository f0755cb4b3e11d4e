"""How Lonja's classes relate to those of MASCEM's ontologies.

Only MASCEM's class names were available, from a third party's listing, and not their definitions.
So the links are SKOS mappings, from which a reasoner infers nothing, and no property is aligned.
"""

MASCEM = "http://www.mascem.gecad.isep.ipp.pt/ontologies/"
_MARKETS = MASCEM + "electricity-markets.owl#"
_CALLS = MASCEM + "call-for-proposal.owl#"
_RESULTS = MASCEM + "electricity-markets-results.owl#"
_MIBEL = MASCEM + "mibel.owl#"

CLOSE = "skos:closeMatch"
RELATED = "skos:relatedMatch"

ALIGNMENT: dict[str, dict[str, str]] = {
    "Award": {_RESULTS + "TradedPower": CLOSE, _RESULTS + "HourlyResult": RELATED},
    "Bid": {_MARKETS + "Bid": CLOSE},
    "BidResult": {_RESULTS + "BidResult": CLOSE},
    "CallForProposal": {_CALLS + "CallForProposal": CLOSE},
    "Conditions": {_MIBEL + "ComplexConditions": CLOSE},
    "Contract": {_MARKETS + "BilateralContract": CLOSE},
    "LoadGradient": {_MIBEL + "LoadGradient": CLOSE},
    "Market": {_MARKETS + "Market": CLOSE, _MARKETS + "MarketType": RELATED},
    "MarketPrice": {_RESULTS + "MarketPrice": CLOSE},
    "MinimumIncome": {_MIBEL + "MinimumIncome": CLOSE},
    "Player": {_MARKETS + "Player": CLOSE, _MARKETS + "Aggregator": RELATED},
    "PlayerResult": {_RESULTS + "PlayerResult": CLOSE},
    "Proposal": {_CALLS + "Proposal": CLOSE},
    "ScalableOrder": {_MIBEL + "MinimumIncome": RELATED},
    "Session": {_MARKETS + "Session": CLOSE},
    # MASCEM's Offer is taken to be a part of a bid. Lonja's Offer is a move in a negotiation.
    "Step": {
        _MARKETS + "Offer": CLOSE,
        _MIBEL + "Indivisibility": RELATED,
        _MIBEL + "ScheduledStop": RELATED,
    },
}
