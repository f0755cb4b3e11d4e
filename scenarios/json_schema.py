"""The JSON Schema of scenario.yaml, for editors. Running this module writes it anew."""

import json
from pathlib import Path

from .settings import Settings

SCHEMA_FILE = Path(__file__).with_name("scenario.schema.json")


def schema_text() -> str:
    """The schema as it follows from the settings."""
    schema = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **Settings.model_json_schema(),
    }
    return json.dumps(schema | {"title": "Lonja scenario"}, indent=2, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    SCHEMA_FILE.write_text(schema_text(), encoding="utf-8")
