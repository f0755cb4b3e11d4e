"""The tables that a study keeps beside its code: the paper's, and fitted or synthetic ones."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd


def tables_beside(module_file: str) -> Callable[[str], pd.DataFrame]:
    """A reader of the CSV files in a module's folder. Each is indexed by its first column."""

    def read(name: str) -> pd.DataFrame:
        return pd.read_csv(Path(module_file).with_name(f"{name}.csv"), index_col=0)

    return read
