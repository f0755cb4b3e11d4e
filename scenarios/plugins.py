"""Python files that a user names on the command line, to register their own classes and rules."""

import importlib.util
import sys
import traceback
from collections.abc import Iterable
from pathlib import Path

from .faults import Fault, InputError


def load_plugins(paths: Iterable[Path | str] | None) -> None:
    """Run each file as a module of its own."""
    for path in map(Path, paths or ()):
        spec = importlib.util.spec_from_file_location(f"lonja_plugin_{path.stem}", path)
        if spec is None or spec.loader is None or not path.is_file():
            raise InputError(Fault("a plug-in must be an existing .py file", path))
        module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
        try:
            spec.loader.exec_module(module)
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            lines = [frame.lineno for frame in frames if frame.filename == spec.origin]
            line = lines[-1] if lines else getattr(error, "lineno", None)
            raise InputError(Fault(f"{type(error).__name__}: {error}", path, line)) from error
