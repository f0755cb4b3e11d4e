"""Settings that are given by their dotted paths, in place of the file's."""

from typing import Any

from ..markets.registry import suggest
from .faults import InputError
from .fields import as_list
from .market_settings import as_mapping
from .settings import DEFAULT_MARKETS
from .yaml_text import Location, as_key


def override(data: dict[str, Any], path: str, value: object) -> Location:
    """Set one value, and say where. Under `markets`, the next key is a market's name or type."""
    *parents, last = map(as_key, path.split("."))
    place, location = data, (*parents, last)
    if parents[:1] == ["markets"] and len(parents) == 2:
        index = _market_index(data, path)
        place, parents, location = data["markets"][index], [], ("markets", index, last)
    for key in parents:
        if key == "allocation" and isinstance(place.get(key), str):
            place[key] = {"method": place[key]}
        place[key] = place.get(key) or {}
        place = place[key]
        if not isinstance(place, dict):
            raise InputError(f"{path}: {key} has no settings of its own")
    place[last] = value
    return location


def _market_index(data: dict[str, Any], path: str) -> int:
    """Where the market that a path names is, in `markets` made a list of mappings."""
    data["markets"] = [*map(as_mapping, as_list(data.get("markets") or DEFAULT_MARKETS))]
    named = {
        str(entry.get("name") or entry.get("class") or entry.get("type")): index
        for index, entry in enumerate(data["markets"])
        if isinstance(entry, dict)
    }
    wanted = path.split(".")[1]
    for name in sorted(named, key=lambda name: name != wanted):
        if as_key(name) == as_key(wanted):
            return named[name]
    raise InputError(f"{path}: no such market; {suggest(wanted, list(named))}")
