import doctest
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MODULES = [
    ".".join(("lonja", *path.relative_to(ROOT).with_suffix("").parts)).removesuffix(".__init__")
    for marker in sorted(ROOT.glob("*/py.typed"))
    for path in sorted(marker.parent.rglob("*.py"))
    if ">>> " in path.read_text("utf-8")
]


@pytest.mark.parametrize("name", MODULES)
def test_the_examples_in_a_modules_docstrings(name):
    failed, attempted = doctest.testmod(import_module(name))
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("folder", sorted(path.parent.name for path in ROOT.glob("*/py.typed")))
def test_every_public_name_is_there(folder):
    package = import_module(f"lonja.{folder}")
    assert package.__all__
    assert [name for name in package.__all__ if not hasattr(package, name)] == []
