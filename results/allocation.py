"""Sharing a reserve cost over a user's table, for the command line and for Python."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from decimal import ROUND_HALF_UP
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from ..markets.allocation import ALLOCATIONS, Allocation, CannotAllocate, Usage, allocate
from ..ontology.concept import MAX_AMOUNT_CENTS
from ..scenarios.consumers import read_consumers, read_generators
from ..scenarios.faults import Fault, InputError, warn
from ..scenarios.tables import Spelling, parse_number
from ..scenarios.tables.columns import UNSTATED
from .folder import RunFolder
from .manifest import input_hashes
from .rows import COLUMNS, bill_row, charge_rows
from .sources import Source, as_file

if TYPE_CHECKING:
    from pandas import DataFrame

T = TypeVar("T")

_FLOAT_NOISE_CENTS = 1e-4


def allocate_cost(
    consumers: Source,
    cost: float | str,
    method: str = "demand-factor",
    *,
    generators: "Source | None" = None,
    groups: int | None = None,
    consumer_share: float = 0.5,
) -> "DataFrame":
    """Share `cost` euros over a file or DataFrame with the columns `consumer,load,ens`.

    >>> import pandas as pd
    >>> table = pd.DataFrame({"consumer": ["A", "B"], "load": [30, 10], "ens": [3, 0]})
    >>> allocate_cost(table, 100, "load")["cost"].tolist()
    [75.0, 25.0]
    """
    import pandas as pd

    usage = read_usage(consumers, generators, groups, consumer_share)
    cost_cents = read_cost(str(cost), UNSTATED if isinstance(cost, str) else Spelling("point"))
    charges = share_cost(cost_cents, usage, method).charges
    rows = [
        (name, load_kw / 1000, ens_kw / 1000, *standing, cost_cents / 100)
        for name, load_kw, ens_kw, *standing, cost_cents in charges
    ]
    frame = pd.DataFrame(rows, columns=pd.Index(COLUMNS["reserve_costs"][2:]))
    return frame.astype({"df": float, "delta_df": float, "group": "Int64"})


def read_cost(text: str, spelling: Spelling = UNSTATED) -> int:
    """Euros as cents."""
    try:
        euros = parse_number(text, spelling, "money")
    except ValueError as error:
        raise InputError(Fault(str(error), field="cost")) from None
    if euros.copy_abs() > MAX_AMOUNT_CENTS // 100:
        raise InputError(Fault(f"the limit is {MAX_AMOUNT_CENTS // 100:,} €", field="cost"))
    cost_cents = (euros * 100).to_integral_value(ROUND_HALF_UP)
    if abs(cost_cents - euros * 100) > _FLOAT_NOISE_CENTS:
        warn(f"the cost of {text} € is rounded to whole cents")
    return int(cost_cents)


def read_usage(
    consumers: Source,
    generators: "Source | None",
    groups: int | None,
    consumer_share: float,
    spelling: Spelling = UNSTATED,
) -> Usage:
    """The usage in both tables, whose faults are reported together."""
    faults: list[Fault] = []
    loads = _read(read_consumers, consumers, "consumers", spelling, faults)
    outputs = _read(read_generators, generators, "generators", spelling, faults)
    try:
        usage = Usage(loads, outputs, groups, consumer_share)
    except ValueError as error:
        raise InputError([*faults, Fault(str(error))]) from None
    if faults:
        raise InputError(faults)
    return usage


def share_cost(cost_cents: int, usage: Usage, method: str) -> Allocation:
    """The allocation by one rule, with a warning if it fell back on another."""
    try:
        allocation = allocate(cost_cents, usage, method)
    except CannotAllocate as error:
        raise InputError(f"the rule {method!r} cannot apply: {error}") from None
    if allocation.note:
        warn(f"under {method!r}, {allocation.note}")
    return allocation


def compare_rules(cost_cents: int, usage: Usage) -> dict[str, Allocation]:
    """The allocation by every rule that can apply, with a warning for each that cannot."""
    allocations = {}
    for method in ALLOCATIONS:
        try:
            allocations[method] = share_cost(cost_cents, usage, method)
        except InputError as error:
            warn(str(error))
    return allocations


def side_by_side(allocations: Mapping[str, Allocation]) -> Iterator[tuple[str, list[int]]]:
    """Each payer's cost in cents under each rule."""
    costs = [{at.name: at.cost_cents for at in one.charges} for one in allocations.values()]
    for name in dict.fromkeys(name for by_name in costs for name in by_name):
        yield name, [by_name.get(name, 0) for by_name in costs]


def write_shares(
    out: Path,
    chosen: Allocation,
    compared: Mapping[str, Allocation],
    inputs: Iterable[Path],
    settings: Mapping[str, object],
    *,
    force: bool,
) -> None:
    """Write a folder with the chosen rule's charges, and the bills under any rules compared."""
    hashes = input_hashes(inputs)
    with RunFolder(out, "allocate", force=force, inputs=hashes, settings=settings) as folder:
        charges = charge_rows(None, None, chosen.charges)
        folder.add_rows("reserve_costs", COLUMNS["reserve_costs"], charges)
        for method, allocation in compared.items():
            bills = (bill_row(None, method, at.name, at.cost_cents) for at in allocation.charges)
            folder.add_rows("allocation_rules", COLUMNS["allocation_rules"], bills)


def _read(
    reader: Callable[[Path, Spelling], list[T]],
    source: "Source | None",
    label: str,
    spelling: Spelling,
    faults: list[Fault],
) -> list[T]:
    try:
        if source is not None:
            with as_file(source, label, spelling) as file:
                return reader(*file)
    except InputError as error:
        faults += error.faults
    return []
