"""Reading scenario.yaml against its schema, with each fault on its line."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from ..markets.registry import suggest
from .faults import Fault, InputError, by_line
from .fields import as_list, keyword
from .market_settings import AnySettings, as_mapping
from .settings import DEFAULT_MARKETS, FORMAT, AllocationSettings, Settings
from .tables import Spelling
from .yaml_text import Document, Location, as_key

_BY_TYPE = {
    get_args(kind.model_fields["type"].annotation)[0]: kind for kind in get_args(AnySettings)
}


def read_settings(
    document: Document, overrides: Mapping[str, object]
) -> tuple[Settings, list[Fault]]:
    """The settings, with values replaced at dotted paths such as `days`, and any unknown keys.

    Other faults are raised at once, since the tables cannot be read against unsound settings.
    """
    if not isinstance(document.data, dict):
        advice = f"it must hold settings, one to a line, beginning with `format: {FORMAT}`"
        raise InputError(Fault(advice, document.path))
    data = deepcopy(document.data)
    for path, value in overrides.items():
        document.overridden[_override(data, path, None if value == "" else value)] = path
    spelling = _spelling_of(data, document)
    try:
        return Settings.model_validate(data, context=spelling), []
    except ValidationError as invalid:
        errors = invalid.errors()
    faults = list(
        {fault[1:]: fault for fault in (_fault(each, document) for each in errors)}.values()
    )
    if any(error["type"] != "extra_forbidden" for error in errors):
        raise InputError(by_line(faults))
    return Settings.model_validate(data, context=spelling, extra="ignore"), faults


def _spelling_of(data: Mapping[str, Any], document: Document) -> Spelling:
    """What the settings say of how numbers and dates are written."""
    decimal, dates = (keyword(str(data.get(key) or "")) or None for key in ("decimal", "dates"))
    return Spelling(decimal, dates, scenario=(document.path,))


def fault_at(document: Document, location: Location, message: str) -> Fault:
    """A fault in the setting that these keys and indices lead to."""
    for length in range(len(location), 0, -1):
        if path := document.overridden.get(location[:length]):
            return Fault(message, field=path)
    field = next((key for key in reversed(location) if isinstance(key, str)), "")
    return Fault(message, document.path, document.line_of(location), field)


def _override(data: dict[str, Any], path: str, value: object) -> Location:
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


def _fault(error: ErrorDetails, document: Document) -> Fault:
    location, section = error["loc"], Settings
    key = str(location[-1])
    if location[:1] == ("markets",) and len(location) > 2:
        section = _BY_TYPE[str(location[2])]
        location = (*location[:2], *location[3:4])
    elif location[:1] == ("allocation",):
        section = AllocationSettings
    elif location[:1] == ("defaults",):
        return fault_at(document, location[:2], "give each parameter one value")
    match error["type"]:
        case "extra_forbidden":
            keys = [field.alias or name for name, field in section.model_fields.items()]
            message = f"there is no such setting; {suggest(key, keys)}"
        case "missing":
            message = f"this is missing; add the line `format: {FORMAT}`"
        case "union_tag_invalid":
            kind = str(error["input"].get("type"))
            message = f"no market is of type {kind!r}; {suggest(kind, list(_BY_TYPE))}"
        case "union_tag_not_found" | "model_attributes_type":
            message = "each market needs a `type`: " + ", ".join(_BY_TYPE)
        case "value_error":
            message = error["msg"].removeprefix("Value error, ")
        case _:
            message = f"'{error['input']}' does not fit: {error['msg'].replace('Input', 'it', 1)}"
    return fault_at(document, location, message)
