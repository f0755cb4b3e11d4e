"""The market of world.py in ASSUME's World, with no output. Run by world.py, in ASSUME's Python."""

import json
import logging
from datetime import datetime, timedelta
from pathlib import Path


def main() -> None:
    from assume import World
    from assume.common.fast_pandas import FastIndex
    from assume.common.forecaster import DemandForecaster, PowerplantForecaster
    from assume.common.market_objects import MarketConfig, MarketProduct
    from dateutil import rrule

    logging.disable(logging.WARNING)
    case = json.loads(Path("case.json").read_text())
    # Each day is traded at midnight on the day before.
    start, days = datetime(2024, 12, 31), len(case["loads"]) // 24
    end = start + timedelta(days=days + 1)
    index = FastIndex(start, end + timedelta(days=1), freq="h")
    world = World(database_uri="", export_csv_path="")
    world.setup(start, end, simulation_id="benchmark", save_frequency_hours=None, index=index)
    market = MarketConfig(
        market_id="EOM",
        opening_hours=rrule.rrule(rrule.DAILY, dtstart=start, until=end, cache=True),
        opening_duration=timedelta(hours=1),
        market_mechanism="pay_as_clear",
        market_products=[MarketProduct(timedelta(hours=1), 24, timedelta(hours=24))],
        maximum_bid_volume=1e9,
    )
    world.add_market_operator("operator")
    world.add_market("operator", market)
    for number, (capacity, cost) in enumerate(case["plants"]):
        world.add_unit_operator(f"owner-{number}")
        plant = {
            "min_power": 0,
            "max_power": capacity,
            "additional_cost": cost,
            "technology": "plant",
            "bidding_strategies": {"EOM": "powerplant_energy_naive"},
        }
        forecaster = PowerplantForecaster(index, fuel_prices={"others": 0, "co2": 0})
        world.add_unit(f"plant-{number}", "power_plant", f"owner-{number}", plant, forecaster)
    loads = [0] * 24 + [-load for load in case["loads"]]
    demand = {
        "min_power": 0,
        "max_power": -1e6,
        "technology": "demand",
        "bidding_strategies": {"EOM": "demand_energy_naive"},
    }
    world.add_unit_operator("town")
    forecaster = DemandForecaster(index, demand=loads + [0] * (len(index) - len(loads)))
    world.add_unit("demand", "demand", "town", demand, forecaster)
    world.run()
    results = world.market_operators["operator"].markets[0]
    role = next(
        each for each in world.market_operators["operator"].roles if each.marketconfig is results
    )
    Path("prices.json").write_text(json.dumps([each["max_price"] for each in role.results]))


if __name__ == "__main__":
    main()
