"""What fits the ontology, but is meant to break an operator or the run."""

import pytest
from nasty_player import TEXT, Nasty, Scripted, scenario_in, trade

from lonja.ontology import Bid, Block, CallForProposal, Conditions, Contract, Proposal, Reason, Step
from lonja.ontology.concept import MAX_POWER_KW
from lonja.ontology.contracts import Agreement, Negotiate
from lonja.ontology.players import Forecast, ForecastQuery, Forecasts

EVERY_KIND = """\
solver_seconds: 3
markets:
- forward
- bilateral
- day-ahead
- {type: intraday, first_hours: [1, 1]}
- {type: reserve, two_part: true}
- {type: reserve, name: down, direction: down, requirement: 50%}
- balancing
"""
NODAL = "markets: [{type: day-ahead, pool: nodal}, reserve, balancing]"
JOINT = "markets: [day-ahead, {type: reserve, gate: co-optimised, requirement: 10%}, balancing]"
ONE_KW = (Step(1, 0, 1),)
POOL_AND_RESERVE = "markets: [day-ahead, {type: reserve, requirement: 10%, two_part: true}]"


def events_of_eve(tmp_path, settings, answers):
    results = trade(scenario_in(tmp_path / "in", settings), Scripted(answers), tmp_path / "out")
    events = results.events[results.events.player == "eve"]
    return list(zip(events.kind, events.reason, strict=True)), results


def bidding(kind, *bids):
    def answer(call):
        return "propose", Proposal(bids if call.session.market.kind == kind else ())

    return {CallForProposal: answer}


@pytest.mark.parametrize(
    ("settings", "grid"), [(EVERY_KIND, False), (EVERY_KIND, True), (NODAL, True), (JOINT, False)]
)
def test_extreme_answers_leave_every_message_readable_and_the_books_balanced(
    settings, grid, tmp_path
):
    scenario, traded = scenario_in(tmp_path / "in", settings, grid=grid), 0
    for seed in range(5):
        results = trade(scenario, Nasty(seed), tmp_path / str(seed))
        assert sum(round(100 * amount) for amount in results.settlement.amount) == 0
        traded += results.awards[results.awards.player == "eve"].accepted.sum()
    assert traded > 0


def block(name, parent="", steps=ONE_KW):
    return Bid("plant", "sell", steps, name, Conditions(block=Block(parent=parent)))


@pytest.mark.parametrize(
    ("kind", "bids", "reason"),
    [
        ("day-ahead", [Bid("desk", "buy", (Step(1, 0, MAX_POWER_KW),))], "room for 100000 MW"),
        ("day-ahead", [block(str(n)) for n in range(5000)], "5000 bids are complex"),
        ("day-ahead", [Bid("plant", "sell", (Step(1, 0, 7, 0, True),) * 5000)], "5000 steps"),
        ("day-ahead", [Bid("plant", "sell", (Step(1, 0, 1),), TEXT)], "cannot be printed"),
        ("day-ahead", [block("a", steps=()), block("b", "a")], "no block of that name"),
        (
            "reserve",
            [Bid("plant", "sell", (Step(1, 0, 1, energy_price_cents=10**8),))],
            "energy price in period 1 is outside -500.00 to 4000.00",
        ),
    ],
)
def test_a_harmful_proposal_is_refused_with_its_reason(kind, bids, reason, tmp_path):
    (event,), results = events_of_eve(tmp_path, POOL_AND_RESERVE, bidding(kind, *bids))
    assert event[0] == "refused-bid"
    assert reason in event[1]
    assert "eve" not in set(results.awards.player)


def test_thousands_of_simple_bids_are_cleared(tmp_path):
    bids = [Bid("plant", "sell", (Step(1, 0, 10),), str(n)) for n in range(5000)]
    events, results = events_of_eve(tmp_path, POOL_AND_RESERVE, bidding("day-ahead", *bids))
    assert events == []
    assert list(results.awards[results.awards.player == "eve"].accepted) == [50]


@pytest.mark.parametrize(
    ("extra", "reason"),
    [
        (Forecast("works", 1, 2000), "period 1 has two forecasts"),
        (Forecast("works", 3, 1), "the day has no period 3"),
        (Forecast("town", 1, 1), "'town' is not one of the player's units"),
        (Forecast("works", 2, MAX_POWER_KW), "above its capacity"),
    ],
)
def test_unsound_forecasts_are_set_aside(extra, reason, tmp_path):
    answers = {ForecastQuery: lambda _: ("inform", Forecasts((Forecast("works", 1, 1000), extra)))}
    events, results = events_of_eve(tmp_path, POOL_AND_RESERVE, answers)
    assert [(kind, reason in text) for kind, text in events] == [("failed-player", True)] * 2
    assert results.reserve_costs.groupby("consumer").load.max().to_dict() == {
        "town": 150,
        "works": 0,
    }


def test_ens_counts_up_to_the_load(tmp_path):
    forecasts = Forecasts((Forecast("works", 1, 1000, MAX_POWER_KW),))
    answers = {ForecastQuery: lambda _: ("inform", forecasts)}
    _, results = events_of_eve(tmp_path, "markets: [day-ahead, reserve]", answers)
    assert results.reserve_costs.ens.max() == 1


def test_a_reason_reaches_the_tables_as_one_printable_line(tmp_path):
    answers = {CallForProposal: lambda _: ("failure", Reason("a\x00\x1b[2J\r\nb" + "c" * 9000))}
    events, _ = events_of_eve(tmp_path, "markets: [day-ahead]", answers)
    assert events == [("failed-player", "a  [2J  b" + "c" * 491)]


@pytest.mark.parametrize(
    ("contract", "reason"),
    [
        (Contract("gas", "works", 1000, 0), "the seller did not confirm"),
        (Contract("gas", "works", MAX_POWER_KW, 3000), "not within what both parties"),
        (Contract("gas", "works", 1000, -(10**8)), "outside the market's limits"),
        (Contract("gas", "town", 1000, 3000), "not open to it"),
        (Contract(TEXT, "works", 1000, 3000), "not open to it"),
    ],
)
def test_an_invented_agreement_binds_nobody(contract, reason, tmp_path):
    answers = bidding("bilateral", Bid("works", "buy", (Step(1, 5000, 1000),)))
    answers[Negotiate] = lambda _: ("inform", Agreement(contract))
    (event,), results = events_of_eve(tmp_path, "markets: [bilateral, day-ahead]", answers)
    assert event[0] == "refused-contract"
    assert reason in event[1]
    assert "eve" not in set(results.awards.player)
