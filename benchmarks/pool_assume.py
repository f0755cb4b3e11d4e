"""ASSUME's side of pool.py, run in ASSUME's environment: steps.json in, result.json out."""

import json
import time
from datetime import datetime, timedelta
from pathlib import Path

from assume.common.market_objects import MarketConfig, MarketProduct
from assume.markets.clearing_algorithms.simple import PayAsClearRole
from dateutil import rrule

MIDNIGHT, HOUR = datetime(2025, 6, 21), timedelta(hours=1)


def main() -> None:
    bids, periods, prices, volumes = json.loads(Path("steps.json").read_text())
    products = {at: (MIDNIGHT + (at - 1) * HOUR, MIDNIGHT + at * HOUR, None) for at in set(periods)}
    config = MarketConfig(
        opening_hours=rrule.rrule(rrule.DAILY, dtstart=MIDNIGHT, until=MIDNIGHT + 48 * HOUR),
        market_products=[MarketProduct(HOUR, len(products), HOUR)],
    )
    role, timings = PayAsClearRole(config), []
    for _ in range(3):
        orders = [
            dict(zip(("start_time", "end_time", "only_hours"), products[period], strict=True))
            | {"price": price, "volume": volume, "agent_addr": bid}
            for bid, period, price, volume in zip(bids, periods, prices, volumes, strict=True)
        ]
        began = time.perf_counter()
        _, _, summary, _ = role.clear(orders, list(products.values()))
        timings.append(time.perf_counter() - began)
    result = {
        "seconds": min(timings),
        "prices": [at["max_price"] for at in summary],
        "volumes": [at["supply_volume"] for at in summary],
    }
    Path("result.json").write_text(json.dumps(result))


if __name__ == "__main__":
    main()
