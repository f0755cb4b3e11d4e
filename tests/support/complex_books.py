"""Small books with conditions, and a check of a clearing that shares no code with it."""

import random
from collections import Counter, defaultdict
from fractions import Fraction

from lonja.markets import Book, Link, Rules
from lonja.ontology.bids import (
    Bid,
    Block,
    Conditions,
    LoadGradient,
    MinimumIncome,
    ScalableOrder,
    Step,
)

PERIODS = (1, 2, 3)


def random_market(seed, kinds=("simple", "block", "scalable", "income", "gradient"), scale=None):
    """Bids, zones and rules. Few prices and sizes, so that ties and corners are common."""
    rng = random.Random(seed)
    kw, cents = scale or rng.choice([(1, 1), (1000, 100), (1237, 991), (10**9, 10**7)])
    names = "XYZW"[: rng.randint(1, 4)]

    def steps(periods, **flags):
        return tuple(
            Step(
                period,
                rng.randint(-2, 9) * cents,
                (size := rng.randint(0, 9)) * kw,
                rng.randint(0, size) * kw if rng.random() < flags.get("minimum", 0) else 0,
                rng.random() < flags.get("indivisible", 0),
                rng.random() < flags.get("stop", 0),
            )
            for period in periods
        )

    bids = [Bid(f"{side}{z}", side, steps(PERIODS * 2)) for side in ("buy", "sell") for z in names]
    zones = {bid.unit: bid.unit[-1] for bid in bids} | {unit: rng.choice(names) for unit in "AB"}
    for number in range(rng.randint(0, 6)):
        unit, side, kind = rng.choice("AB"), rng.choice(["sell", "sell", "buy"]), rng.choice(kinds)
        fixed = rng.choice([0, 1, 20]) * kw * cents // 1000
        ramp = LoadGradient(*(rng.randint(0, 4) * max(kw // 30, 1) for _ in "ud"))
        ramp = ramp if "gradient" in kinds and (kind == "gradient" or rng.random() < 0.3) else None
        some = rng.choices(PERIODS, k=rng.randint(0, 5))
        cut = 0.15 if "simple" in kinds else 0
        if kind == "block":
            elders = [b.name for b in bids if b.unit == unit and b.conditions.block]
            block = Block(
                rng.choice([1000, 1000, 500, 333, 0]),
                rng.choice(["", "", "g"]),
                rng.choice(["", *elders]),
                rng.random() < 0.2,
            )
            conditions, own = Conditions(block=block), steps(sorted(set(some)))
        elif kind == "income":
            income = MinimumIncome(fixed, rng.randint(0, 6) * cents)
            flags = rng.choice([{"stop": 0.4}, {"minimum": 0.3}])
            conditions = Conditions(minimum_income=income, gradient=ramp)
            side, own = "sell", steps(some, indivisible=cut, **flags)
        else:
            scalable = ScalableOrder(fixed) if kind == "scalable" else None
            conditions = Conditions(scalable=scalable, gradient=ramp)
            own = steps(some, minimum=0.3, indivisible=cut)
        bids.append(Bid(unit, side, own, f"bid{number}", conditions))
    links = tuple(
        Link(*rng.sample(names + "T", 2), period, rng.randint(0, 6) * kw, rng.randint(0, 6) * kw)
        for period in PERIODS
        for _ in range(2 * len(names) - 2)
    )
    rules = Rules(
        price_rule=rng.choice(["lowest", "midpoint", "reference"]),
        references={1: 3 * cents, 2: 5 * cents},
        links=links,
        period_minutes=rng.choice([15, 60]),
    )
    return bids, zones, rules


def awards_by_bid(book: Book, clearing):
    return [clearing.accepted_kw[book.bid == bid].tolist() for bid in range(len(book.headings))]


def assert_valid(bids, zones, rules, clearing, *, inelastic=False):
    """Every rule that a clearing must keep, whatever it chose."""
    awards = awards_by_bid(Book.of(bids, zones), clearing)
    price = {(at.period, at.zone): at.price_cents for at in clearing.prices}
    _assert_balance(bids, zones, rules, clearing, awards, price)
    surplus, trading = {}, set()
    for bid, award in zip(bids, awards, strict=True):
        sign, priced = (1, True) if bid.side == "sell" else (-1, not inelastic)
        surplus[bid] = 0
        for step, kw in zip(bid.steps, award, strict=True):
            assert 0 <= kw <= step.power_kw
            assert not step.indivisible or kw in (0, step.power_kw)
            at = price[step.period, zones[bid.unit]]
            margin = sign * (at - step.price_cents) if priced and (kw or at is not None) else 0
            surplus[bid] += margin * kw
            if bid.conditions is None:
                assert not (margin < 0 and kw > 0)
                assert not (margin > 0 and kw < step.power_kw)
        if any(award):
            trading.add(bid)
    removed = {removal.bid for removal in clearing.removals if "indivisible" not in removal.reason}
    for number, (bid, award) in enumerate(zip(bids, awards, strict=True)):
        if bid in trading and bid.conditions:
            _assert_gradient(bid, award, rules)
            if number in removed:
                assert all(s.scheduled_stop for s, kw in zip(bid.steps, award, strict=True) if kw)
                continue
            prices = [price[step.period, zones[bid.unit]] or 0 for step in bid.steps]
            _assert_terms(bid, award, prices, rules)
            if bid.conditions.block:
                _assert_block(bid, award, trading)
            if bid.side == "sell" or not inelastic:
                fixed = bid.conditions.scalable.fixed_cents if bid.conditions.scalable else 0
                earned = sum(surplus[member] for member in _family(bid, bids))
                assert earned * rules.period_minutes >= fixed * 60_000


def _assert_balance(bids, zones, rules, clearing, awards, price):
    traded, net = Counter(), Counter()
    for bid, award in zip(bids, awards, strict=True):
        for step, kw in zip(bid.steps, award, strict=True):
            traded[step.period, zones[bid.unit], bid.side] += kw
    for at in clearing.prices:
        assert (at.sold_kw, at.bought_kw) == tuple(traded[*at[:2], s] for s in ("sell", "buy"))
        assert at.price_cents is None or at.low_cents <= at.price_cents <= at.high_cents
        net[at.period, at.zone if rules.links else ""] += at.sold_kw - at.bought_kw
    assert sorted(flow.link for flow in clearing.flows) == sorted(rules.links)
    for link, flow in clearing.flows:
        assert -link.backward_kw <= flow <= link.forward_kw
        net[link.period, link.source] -= flow
        net[link.period, link.target] += flow
        here, there = price[link.period, link.source], price[link.period, link.target]
        if None not in (here, there) and here != there:
            assert flow == (link.forward_kw if there > here else -link.backward_kw)
    assert not any(net.values())


def _profile(bid, figures):
    profile = defaultdict(int)
    for step, figure in zip(bid.steps, figures, strict=True):
        profile[step.period] += figure
    return profile


def _assert_gradient(bid, award, rules):
    if gradient := bid.conditions.gradient:
        power = _profile(bid, award)
        for period in PERIODS[1:]:
            rise = Fraction(power[period] - power[period - 1], rules.period_minutes)
            assert not 0 < gradient.up_kw_per_minute < rise
            assert not 0 < gradient.down_kw_per_minute < -rise


def _assert_terms(bid, award, prices, rules):
    power, least = _profile(bid, award), _profile(bid, [step.minimum_kw for step in bid.steps])
    assert all(power[period] >= least[period] for period in PERIODS)
    if income := bid.conditions.minimum_income:
        spare = sum((p - income.variable_cents) * kw for p, kw in zip(prices, award, strict=True))
        assert spare * rules.period_minutes >= income.fixed_cents * 60_000


def _assert_block(bid, award, trading):
    block = bid.conditions.block
    parts = [(kw, s.power_kw) for s, kw in zip(bid.steps, award, strict=True) if s.power_kw]
    if block.flexible:
        parts = [part for part in parts if part[0]]
        assert len(parts) == 1
    assert all(kw >= whole * block.minimum_permille // 1000 for kw, whole in parts)
    # Some one ratio gives every step its power, to the rounding of a kilowatt.
    assert max((kw - 0.5) / size for kw, size in parts) <= min(
        (kw + 1.5) / size for kw, size in parts
    )
    blocks = [b for b in trading if b.unit == bid.unit and b.conditions.block]
    assert not block.parent or block.parent in [other.name for other in blocks]
    rivals = [b for b in blocks if b.conditions.block.exclusive_group == block.exclusive_group]
    assert not block.exclusive_group or rivals == [bid]


def _family(bid, bids):
    yield bid
    for other in bids:
        block = other.conditions and other.conditions.block
        if block and (other.unit, block.parent) == (bid.unit, bid.name):
            yield from _family(other, bids)
