"""Reading scenario.yaml against its schema, with each fault on its line."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from ..markets.registry import suggest
from .faults import Fault, InputError, by_line
from .fields import keyword
from .market_settings import AnySettings
from .overrides import override
from .settings import FORMAT, AllocationSettings, Settings
from .tables import Spelling
from .yaml_text import Document, Location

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
        document.overridden[override(data, path, None if value == "" else value)] = path
    spelling = _spelling_of(data, document)
    try:
        return Settings.model_validate(data, context=spelling), []
    except ValidationError as invalid:
        errors = invalid.errors()
    found = (_fault(error, document) for error in errors)
    # pydantic reports a value once for each type that it might have had.
    faults = list({(fault.file, fault.line, fault.field): fault for fault in found}.values())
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
