"""A player whose messages fit the ontology, and are as awkward as a seeded draw can make them."""

import random

from msgspec.structs import replace

from lonja.agents.addresses import address_of
from lonja.agents.agenda import Agenda
from lonja.agents.local import deliver_locally
from lonja.agents.main_agent import MainAgent
from lonja.agents.operators import MarketOperator, SystemOperator
from lonja.agents.player import PlayerAgent
from lonja.agents.procedures.outsiders import DEFAULT_CAPACITY_KW
from lonja.agents.role import Role
from lonja.markets.room import room_kw
from lonja.ontology import (
    Bid,
    Block,
    CallForProposal,
    Conditions,
    Contract,
    Done,
    LoadGradient,
    MinimumIncome,
    Position,
    Proposal,
    Reason,
    ScalableOrder,
    Step,
    read_content,
    write_content,
)
from lonja.ontology.concept import MAX_AMOUNT_CENTS, MAX_POWER_KW, MAX_PRICE_CENTS
from lonja.ontology.contracts import Agreement, Negotiate, Offer
from lonja.ontology.players import Forecast, ForecastQuery, Forecasts, KnowledgeBase, Ready
from lonja.results.folder import RunFolder
from lonja.results.opening import open_run
from lonja.results.recorder import Recorder
from lonja.scenarios.loading import load_scenario

PLAYERS = """\
player,unit,kind,bus,capacity,cost,contract_price,external
coal,,generator,1,100,20,30,
gas,,generator,2,200,60,,
town,,consumer,2,150,,50,
eve,plant,generator,1,,,,true
eve,small,generator,2,50,,,true
eve,works,consumer,2,,,,true
eve,desk,trader,1,,,,true
eve,book,trader,2,,,,true
"""
LINES = "line,from,to,reactance,limit\n1-2,1,2,0.03,80\n"
TEXT = "=\x00\x1b[2J\r\n\u202e\"',;" * 10


def scenario_in(folder, settings, *, grid=False):
    folder.mkdir(parents=True)
    (folder / "scenario.yaml").write_text(f"format: 1\nlast_period: 2\n{settings}\n")
    (folder / "players.csv").write_text(PLAYERS)
    if grid:
        (folder / "lines.csv").write_text(LINES)
    return load_scenario(folder)


def trade(scenario, eve, out):
    """Run in memory, and require that every message could be read from the wire."""

    def tap(message):
        assert read_content(write_content(message.content)) == message.content

    own = [PlayerAgent(address_of(each.name)) for each in scenario.players if not each.external]
    with RunFolder(out, "run") as folder:
        main = MainAgent(scenario, Agenda(scenario, Recorder(folder, scenario.players), None), "r")
        deliver_locally(main, [MarketOperator(), SystemOperator(), eve, *own], tap)
    return open_run(out)


class Scripted(Role):
    """Answers with the function given for a class of content, and otherwise declines."""

    def __init__(self, answers):
        super().__init__("eve")
        self.answers, self.units = answers, ()

    def receive(self, message, now):
        content = message.content
        if not message.reply_with:
            return []
        if isinstance(content, KnowledgeBase):
            self.units = [
                replace(unit, capacity_kw=unit.capacity_kw or DEFAULT_CAPACITY_KW)
                for unit in content.player.units
            ]
            return [message.reply("inform", Ready(learns=True))]
        if answer := self.answers.get(type(content)):
            return [message.reply(*answer(content))]
        asks = isinstance(content, CallForProposal | ForecastQuery | Negotiate | Offer | Agreement)
        return [message.reply(*(("refuse", Reason()) if asks else ("inform", Done())))]


class Nasty(Scripted):
    def __init__(self, seed):
        super().__init__(
            {
                CallForProposal: self.proposal,
                ForecastQuery: self.forecasts,
                Negotiate: self.agreement,
                Offer: self.counter,
                Agreement: lambda agreement: ("inform", agreement),
            }
        )
        self.random = random.Random(seed)

    def pick(self, *values):
        return self.random.choice(values)

    def power(self, most=MAX_POWER_KW):
        return self.pick(most, most, most // 2, min(most, 1), min(most, 40_000), 0)

    def price(self):
        return self.pick(-MAX_PRICE_CENTS, MAX_PRICE_CENTS, 0, 3000)

    def proposal(self, call):
        if self.random.random() < 0.05:
            return "failure", Reason(TEXT)
        market, bids = call.session.market, []
        positions = {(at.unit, at.period): at for at in call.positions}
        complex_orders = market.kind in ("day-ahead", "intraday") and self.random.random() < 0.4
        unlimited, name = self.random.random() < 0.3, self.pick(TEXT, *["=a"] * 9)
        for unit in self.units:
            if unlimited and unit.capacity_kw == DEFAULT_CAPACITY_KW:
                unit = replace(unit, capacity_kw=None)
            for side in ("sell", "buy"):
                steps = []
                for period in call.session.periods:
                    at = positions.get((unit.name, period), Position(unit.name, period))
                    power = self.power(min(MAX_POWER_KW, room_kw(unit, at, market, side)))
                    price = self.pick(market.floor_cents, market.cap_cents, 0, 3000)
                    energy = self.pick(market.floor_cents, market.cap_cents)
                    steps.append(Step(period, price, power, energy_price_cents=energy))
                if self.random.random() < 0.7 and (side == "sell" or market.kind != "reserve"):
                    conditions = self.conditions(side) if complex_orders else None
                    bids.append(Bid(unit.name, side, tuple(steps), name, conditions))
        return "propose", Proposal(tuple(bids))

    def conditions(self, side):
        fixed = self.pick(0, 1, 10**12, MAX_AMOUNT_CENTS)
        return self.pick(
            None,
            Conditions(),
            Conditions(MinimumIncome(fixed, self.price())) if side == "sell" else None,
            Conditions(scalable=ScalableOrder(fixed)),
            Conditions(gradient=LoadGradient(self.power(), self.power())),
            Conditions(block=Block(self.pick(0, 1, 1000), flexible=self.pick(True, False))),
        )

    def forecasts(self, _):
        found = [
            Forecast(unit.name, period, self.power(unit.capacity_kw), self.pick(None, self.power()))
            for unit in self.units
            for period in (1, 2)
        ]
        faults = (found[0], Forecast("works", 1500, 1), Forecast("town", 1, MAX_POWER_KW))
        extra = self.pick(*[None] * 9, *faults)
        return "inform", Forecasts((*found, *filter(None, [extra])))

    def agreement(self, turn):
        seller = self.pick("nobody", TEXT, *(each.unit for each in turn.listings))
        buyer = self.pick(turn.unit, turn.unit, "town")
        return "inform", Agreement(Contract(seller, buyer, self.power(), self.price()))

    def counter(self, offer):
        terms = Contract(TEXT, TEXT, self.power(), self.price())
        return self.pick("propose", "accept-proposal"), self.pick(Offer(terms, 1500), offer, Done())
