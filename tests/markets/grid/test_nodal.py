import random

import pytest
from grid_cases import PJM, PJM_BOOK, PJM_FLOWS_KW, book_of

from lonja.markets import Book, Rules, clear, settle
from lonja.markets.grid import GridError, Network, nodal
from lonja.ontology import Bid, Step
from lonja.ontology.grid import Bus, Grid, Line

LINK = Network(Grid((Line("ab", "a", "b", 0.1, 500_000),)))
TWO_ZONES = book_of(
    ("a", "sell", 1000, 50),
    ("b", "sell", 1000, 100),
    ("a", "buy", 200, 900),
    ("b", "buy", 1000, 900),
)


def prices(clearing):
    return [price.price_cents for price in clearing.prices]


@pytest.mark.parametrize("inelastic", [False, True])
def test_pjm_five_bus(inelastic):
    result = nodal(PJM_BOOK, Rules(), Network(PJM), inelastic=inelastic)
    assert result.accepted_kw[:5].tolist() == [40_000, 170_000, 323_495, 0, 466_505]
    euros = [round(result.unrounded_cents[bus, 1] / 100, 4) for bus in "12345"]
    assert euros == [16.9774, 26.3845, 30, 39.9427, 10]
    assert prices(result) == [1698, 2638, 3000, 3994, 1000]
    assert [flow.flow_kw for flow in result.line_flows] == pytest.approx(PJM_FLOWS_KW, abs=1)


def test_a_full_line_earns_rent():
    result = nodal(TWO_ZONES, Rules(), LINK)
    assert (result.accepted_kw[:2].tolist(), prices(result)) == ([700_000, 500_000], [5000, 10_000])
    assert settle(TWO_ZONES, result).rent_cents == 2_500_000


@pytest.mark.parametrize(("earlier_mw", "sold_mw", "flow_mw"), [(300, 400, 500), (600, 200, 600)])
def test_earlier_positions_take_room(earlier_mw, sold_mw, flow_mw):
    base = {("a", 1): earlier_mw * 1000, ("b", 1): -earlier_mw * 1000}
    result = nodal(TWO_ZONES, Rules(), LINK, base=base)
    assert (result.accepted_kw[0], result.line_flows[0].flow_kw) == (sold_mw * 1000, flow_mw * 1000)


def test_without_congestion_it_is_the_pool_at_every_bus():
    book = book_of(("1", "sell", 10, 20), ("2", "buy", 10, 40))
    rules = Rules(price_rule="midpoint")
    result = nodal(book, rules, Network(PJM))
    assert prices(result) == [3000] * 5
    assert result.accepted_kw.tolist() == clear(book, rules).accepted_kw.tolist()


def test_the_lowest_prices_are_chosen_when_several_clear():
    book = book_of(("a", "sell", 900, 10), ("b", "sell", 100, 30), ("b", "buy", 600, 80))
    assert prices(nodal(book, Rules(), LINK)) == [1000, 3000]


def test_a_shortage_behind_a_line_is_shared_and_priced_by_the_last_sale():
    book = book_of(
        ("a", "sell", 2000, 10), ("b", "sell", 100, 30), ("b", "buy", 400, 0), ("b", "buy", 800, 5)
    )
    result = nodal(book, Rules(ties="first-come"), LINK, inelastic=True)
    assert result.accepted_kw.tolist() == [500_000, 100_000, 200_000, 400_000]
    assert (prices(result), result.prices[1].shortfall_kw) == ([1000, 3000], 600_000)


def test_an_island_without_trade_has_no_price():
    network = Network(Grid(LINK.lines, (Bus("c"), Bus("d"))))
    book = book_of(("a", "sell", 9, 10), ("b", "buy", 5, 80), ("c", "sell", 9, 20))
    assert prices(nodal(book, Rules(), network)) == [1000, 1000, None, None]


def test_conditions_and_unknown_buses_are_refused():
    lumpy = Book.of([Bid("x", "sell", (Step(1, 1, 5, indivisible=True),))], {"x": "a"})
    with pytest.raises(GridError, match="simple steps only"):
        nodal(lumpy, Rules(), LINK)
    with pytest.raises(GridError, match="u000 is at bus 'z'"):
        nodal(book_of(("z", "sell", 1, 1)), Rules(), LINK)


@pytest.mark.parametrize("seed", range(120))
def test_every_step_is_content_at_its_price(seed):
    draw, buses, inelastic = random.Random(seed), "abcdef", seed % 3 == 0
    lines = tuple(
        Line(str(n), *draw.sample(buses, 2), draw.uniform(0.01, 1), draw.randint(1, 30) * 1000)
        for n in range(draw.randint(0, 10))
    )
    steps = [
        (draw.choice(buses), draw.choice(["buy", "sell"]), draw.randint(0, 50), draw.randint(-3, 9))
        for _ in range(draw.randint(1, 16))
    ]
    book, network = book_of(*steps), Network(Grid(lines, tuple(map(Bus, buses))))
    result = nodal(book, Rules(), network, inelastic=inelastic)
    assert not any(flow.overloaded for flow in result.line_flows)
    net = {(at.zone, 1): at.sold_kw - at.bought_kw for at in result.prices}
    assert not any(sum(net[bus, 1] for bus in island) for island in network.islands)
    assert network.flows(net) == result.line_flows
    for (bus, side, megawatts, euros), taken in zip(steps, result.accepted_kw, strict=True):
        assert 0 <= taken <= megawatts * 1000
        if (bus, 1) not in result.unrounded_cents:
            assert taken == 0
        elif side == "sell" or not inelastic:
            gain = (result.unrounded_cents[bus, 1] - euros * 100) * (1 if side == "sell" else -1)
            assert gain > -1e-3 or taken == 0
            assert gain < 1e-3 or taken == megawatts * 1000
