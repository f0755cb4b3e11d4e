"""A damaged scenario is refused with an InputError, or else it runs."""

import re
from random import Random

import pytest
from small_markets import write_scenario

from lonja.agents import run
from lonja.scenarios import InputError, load_scenario

SETTINGS = {
    "start": "2025-03-30",
    "timezone": "Europe/Madrid",
    "period_minutes": 60,
    "last_period": 2,
    "decimal": "point",
    "markets": [
        {"type": "day-ahead", "price_floor": -50, "price_cap": 3000, "max_steps": 5},
        {"type": "intraday", "first_hours": [1]},
        {"type": "reserve", "requirement": "5%", "minimum_award": 1, "product_hours": 1},
        {"type": "balancing", "voluntary": True},
    ],
    "allocation": {"method": "split", "groups": 2, "consumer_share": 0.5},
    "defaults": {"forecast_error": 0.1, "intraday_spread": 4, "reserve_price": 6},
}
TABLES = {
    "players": """
        player,unit,kind,capacity,cost,zone,bus,ramp,voll,strategy,markup,energy_mwh
        firm,gas,generator,90,40,ES,a,3,,mark-up,0.1,
        firm,wind,generator,50,0,PT,b,,,,,
        town,,consumer,100,,ES,b,,5000,,,
        mill,,consumer,20,,PT,a,,3000,,,
        """,
    "bids": """
        day,market,player,unit,side,period,price,quantity,minimum
        ,,firm,wind,sell,1,5,30,0
        2025-03-30,day-ahead,mill,,buy,2,90,10,0
        ,reserve,firm,wind,sell,1,4,5,0
        """,
    "conditions": "player,unit,type,fixed_term,ramp_up\nfirm,wind,minimum-income,10,0\n",
    "forecasts": "player,market,period,quantity,ens\ntown,,1,70,2\ntown,intraday-1,2,75,1\n",
    "links": "period,from,to,capacity\n1,ES,PT,10\n2,ES,PT,5\n",
    "periods": "market,period,requirement,reference_price\nreserve,1,5,\n,2,,30\n",
    "lines": "from,to,reactance,limit\na,b,0.1,60\n",
}
WORDS = (
    *("", "", "0", "0", "1", "2", "24", "-1", "0.0001", "1e6", "1e7", "1e300", "1e-300", "1.000"),
    *("55,03", "5%", "nan", "inf", "NA", "H1", "é", "[]", "[a]", "{a: 1}", "'", '"', "=1", "yes"),
    *("storage", "trader", "buy", "sell", "block", "reserve", "balancing", "forward", "fixed"),
)
_WORD = re.compile(r"[\w.%/-]+|(?<=,)(?=[,\n])")


def damage(folder, generator):
    """Replace a word or two in the folder's files, or drop or repeat a line."""
    for path in generator.choices(sorted(folder.iterdir()), k=generator.randint(1, 2)):
        text = path.read_text("utf-8")
        if generator.random() < 0.2:
            lines = text.splitlines(keepends=True)
            lines[generator.randrange(len(lines))] *= generator.choice((0, 2))
            text = "".join(lines)
        else:
            words = list(_WORD.finditer(text))
            old = generator.choice(words)
            new = generator.choice((*WORDS, *(word[0] for word in generator.choices(words, k=9))))
            text = text[: old.start()] + new + text[old.end() :]
        path.write_text(text, "utf-8")


@pytest.mark.filterwarnings("ignore::lonja.scenarios.InputWarning")
def test_a_damaged_scenario_is_refused_or_runs(tmp_path):
    statuses = []
    for seed in range(60):
        damage(write_scenario(tmp_path, SETTINGS, **TABLES), Random(seed))
        try:
            scenario = load_scenario(tmp_path)
        except InputError:
            statuses.append("refused")
        else:
            statuses.append(run(scenario, transport="local").manifest["status"])
    assert set(statuses) == {"refused", "complete"}
