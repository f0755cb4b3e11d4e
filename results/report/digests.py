"""The figures that the report gathers over a whole run. Power is turned into energy here."""

import numpy as np

from .chunks import Chunk
from .columns import Floats
from .totals import Digest

Figures = dict[str, Floats]

# Rounding to the kW, and later trades, leave a congested line a little short of its limit.
FULL_LOADING = 0.999


def _prices(rows: Chunk, hours: Floats) -> Figures:
    sold, bought, price = rows["volume"] * hours, rows["bought"] * hours, rows["price"]
    return {
        "sold": sold,
        "bought": bought,
        "sales": sold * price,
        "purchases": bought * price,
        "shortfall": rows["shortfall"] * hours,
        "lowest": price,
        "highest": price,
    }


def _awards(rows: Chunk, hours: Floats) -> Figures:
    energy = {name: rows[name] * hours for name in ("offered", "accepted")}
    return energy | {"amount": rows["amount"]}


def _steps(rows: Chunk, hours: Floats) -> Figures:
    accepted = rows["accepted"] * hours
    return {"accepted": accepted, "worth": accepted * rows["price"], "highest": rows["price"]}


def _charges(rows: Chunk, hours: Floats) -> Figures:
    energy = {name: rows[name] * hours for name in ("load", "ens")}
    return energy | _cost(rows, hours) | _count(rows, hours) | {"highest": rows["group"]}


def _flows(rows: Chunk, hours: Floats) -> Figures:
    flow, limit = np.abs(rows["flow"]), np.abs(rows["limit"])
    loading = np.divide(flow, limit, out=np.full(len(rows), np.nan), where=limit > 0)
    full = flow >= limit * FULL_LOADING
    return {"hours": hours, "full": full * hours, "energy": flow * hours, "highest": loading}


def _redispatch(rows: Chunk, hours: Floats) -> Figures:
    change = rows["change"] * hours
    return {"up": np.maximum(change, 0), "down": np.maximum(-change, 0)} | _cost(rows, hours)


def _imbalances(rows: Chunk, hours: Floats) -> Figures:
    deviation = rows["deviation"] * hours
    return {"long": np.maximum(deviation, 0), "short": np.maximum(-deviation, 0)}


def _published(rows: Chunk, _: Floats) -> Figures:
    error = np.abs(rows["error"])
    compared = np.isfinite(error) * 1.0
    means = {name: rows[name] * compared for name in ("price", "published")}
    return means | {"count": compared, "error": error, "highest": error}


def _amount(rows: Chunk, _: Floats) -> Figures:
    return {"amount": rows["amount"]}


def _cost(rows: Chunk, _: Floats) -> Figures:
    return {"cost": rows["cost"]}


def _count(rows: Chunk, _: Floats) -> Figures:
    return {"count": np.ones(len(rows))}


DIGESTS = {
    "prices": Digest("prices", ("day", "market"), _prices),
    "trades": Digest("awards", ("day", "market", "side"), _awards),
    "positions": Digest("awards", ("market", "side", "player"), _awards),
    "bids": Digest("steps", ("day", "market", "side"), _steps),
    "topBids": Digest("steps", ("market", "side", "price"), _steps, best="highest"),
    "payers": Digest("reserve_costs", ("consumer",), _charges),
    "rules": Digest("allocation_rules", ("method", "consumer"), _cost),
    "statements": Digest("settlement", ("player", "item"), _amount),
    "members": Digest("members", ("player", "unit"), _amount),
    "imbalances": Digest("imbalances", ("player",), _imbalances),
    "lines": Digest("flows", ("line",), _flows),
    "congestion": Digest("flows", ("day",), _flows),
    "redispatch": Digest("redispatch", ("player",), _redispatch),
    "events": Digest("events", ("kind",), _count),
    "published": Digest("published", ("day",), _published),
}
