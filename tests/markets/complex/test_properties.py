import itertools
import random
from dataclasses import replace

import numpy as np
import pytest
from complex_books import PERIODS, assert_valid, awards_by_bid, random_market
from msgspec import structs
from scipy.optimize import linprog

from lonja.markets import Book, Link, clear
from lonja.markets.complex import solver
from lonja.markets.complex.checks import fault_in


@pytest.mark.parametrize("pool", ["symmetric", "asymmetric"])
@pytest.mark.parametrize("ties", ["pro-rata", "first-come"])
def test_sound_bids_clear_within_their_conditions_and_without_loss(pool, ties):
    for seed in range(120):
        bids, zones, rules = random_market(f"{pool}{ties}{seed}")
        assert fault_in(bids) is None
        clearing = clear(Book.of(bids, zones), replace(rules, ties=ties), pool)
        assert_valid(bids, zones, rules, clearing, inelastic=pool == "asymmetric")


def test_a_result_is_valid_even_with_no_time_to_solve():
    flags = set()
    for seed in range(60):
        bids, zones, rules = random_market(seed)
        limit = 1e-9 if seed % 2 else 0
        clearing = clear(Book.of(bids, zones), replace(rules, time_limit_seconds=limit))
        assert_valid(bids, zones, rules, clearing)
        flags.add(clearing.optimal)
    assert flags == {True, False}


def test_the_order_of_bids_steps_and_links_changes_nothing():
    def outcome(bids, zones, rules):
        book = Book.of(bids, zones)
        clearing = clear(book, rules)
        awards = {
            (bid.unit, bid.name): sorted(zip(map(repr, bid.steps), award, strict=True))
            for bid, award in zip(bids, awards_by_bid(book, clearing), strict=True)
        }
        removals = [(bids[bid].name, reason) for bid, reason in clearing.removals]
        return awards, clearing.prices, clearing.flows, removals

    for seed in range(100):
        bids, zones, rules = random_market(seed)
        rng = random.Random(seed)

        def mixed(things, rng=rng):
            return tuple(rng.sample(things, len(things)))

        shuffled = [structs.replace(bid, steps=mixed(bid.steps)) for bid in mixed(bids)]
        relinked = replace(rules, links=mixed(rules.links))
        assert outcome(shuffled, zones, relinked) == outcome(bids, zones, rules)


@pytest.mark.parametrize("pool", ["symmetric", "asymmetric"])
@pytest.mark.parametrize("ties", ["pro-rata", "first-come"])
def test_links_that_never_fill_give_the_plain_pool(pool, ties):
    for seed in range(40):
        bids, zones, rules = random_market(seed)
        book = Book.of([bid for bid in bids if not bid.conditions], zones)
        wide = tuple(Link(zone, "hub", p, 10**12, 10**12) for zone in book.zones for p in PERIODS)
        linked = clear(book, replace(rules, ties=ties, links=wide), pool)
        plain = clear(book, replace(rules, ties=ties, links=()), pool)
        assert linked.accepted_kw.tolist() == plain.accepted_kw.tolist()
        assert tuple(at for at in linked.prices if at.zone != "hub") == plain.prices


@pytest.mark.parametrize("branches", [solver.MOST_BRANCHES, 0], ids=["branching", "full search"])
def test_welfare_is_that_of_trying_every_choice_of_orders(monkeypatch, branches):
    monkeypatch.setattr(solver, "MOST_BRANCHES", branches)
    matched = 0
    for seed in range(40):
        bids, zones, rules = random_market(seed, ("block", "scalable"), scale=(6000, 100))
        book = Book.of(bids, zones)
        clearing = clear(book, rules)
        welfare = -np.where(book.sells, 1, -1) * book.price_cents @ clearing.accepted_kw
        awards = awards_by_bid(book, clearing)
        welfare -= sum(_fixed(b, rules) for b, a in zip(bids, awards, strict=True) if any(a))
        lost = [bid for bid, reason in clearing.removals if "if accepted" in reason]
        best = _brute_force(bids, zones, rules, lost)
        # Partly accepted blocks are rounded to a kilowatt, at up to 11 euros a MWh.
        assert welfare == pytest.approx(best, abs=5000)
        matched += not lost
    assert matched > 20


def _fixed(bid, rules):
    scalable = bid.conditions and bid.conditions.scalable
    return scalable.fixed_cents * 60_000 / rules.period_minutes if scalable else 0


def _brute_force(bids, zones, rules, barred):
    """The best welfare over every on-or-off choice, with a flexible block on in one period."""
    choices = []
    for number, bid in enumerate(bids):
        block = bid.conditions and bid.conditions.block
        live = tuple(step for step in bid.steps if step.power_kw)
        ways = [(step,) for step in live] if block and block.flexible else [live]
        choices.append(ways if not bid.conditions else [()] if number in barred else {(), *ways})
    return max(_welfare(bids, one, zones, rules) for one in itertools.product(*choices))


def _welfare(bids, choice, zones, rules):
    costs, limits, entries, at_most, ratio, groups = [], [], [], [], {}, []

    def variable(cost, low, high, injections):
        entries.extend(
            (len(costs), place if rules.links else place[0], kw) for place, kw in injections
        )
        costs.append(cost)
        limits.append((low, high))
        return len(costs) - 1

    for bid, steps in zip(bids, choice, strict=True):
        sign, zone = 1 if bid.side == "sell" else -1, zones[bid.unit]
        block = bid.conditions and bid.conditions.block
        if block and steps:
            cost = sum(sign * step.price_cents * step.power_kw for step in steps)
            powers = [((step.period, zone), sign * step.power_kw) for step in steps]
            ratio[bid.unit, bid.name] = variable(cost, block.minimum_permille / 1000, 1, powers)
            parent = ratio.get((bid.unit, block.parent))
            groups += [(bid.unit, block.exclusive_group)] if block.exclusive_group else []
            if (block.parent and parent is None) or len(groups) > len(set(groups)):
                return -np.inf
            at_most += [({len(costs) - 1: 1, parent: -1}, 0)] if block.parent else []
            continue
        for period in PERIODS:
            own = [step for step in steps if step.period == period]
            place = [((period, zone), sign)]
            columns = [variable(sign * s.price_cents, 0, s.power_kw, place) for s in own]
            at_most.append((dict.fromkeys(columns, -1), -sum(step.minimum_kw for step in own)))
    for source, target, period, forward, backward in rules.links:
        variable(0, -backward, forward, [((period, source), -1), ((period, target), 1)])
    places = sorted({place for _, place, _ in entries})
    balance = np.zeros((len(places), len(costs)))
    for column, place, kw in entries:
        balance[places.index(place), column] += kw
    rows = [[row.get(column, 0) for column in range(len(costs))] for row, _ in at_most]
    found = linprog(
        costs, rows, [top for _, top in at_most], balance, np.zeros(len(places)), limits
    )
    fixed = sum(_fixed(bid, rules) for bid, steps in zip(bids, choice, strict=True) if steps)
    return -found.fun - fixed if found.success else -np.inf
