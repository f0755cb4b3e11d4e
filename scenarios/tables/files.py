"""A user's files: finding one, seeing whether one is in the way, and taking its bytes."""

from pathlib import Path

from ..faults import Fault, InputError

SUFFIXES = (".csv", ".xlsx", ".tsv", ".txt")
UNREAD_SUFFIXES = (".xls", ".xlsb", ".xlsm", ".ods", ".numbers")


def find_table(folder: Path, stem: str) -> Path | None:
    """The folder's table called `stem`, in any format and letter case, if there is one."""
    try:
        named = sorted(
            path for path in folder.iterdir() if path.stem.strip().casefold() == stem.casefold()
        )
    except OSError as error:
        raise InputError(Fault(f"cannot open the folder: {error.strerror}", folder)) from None
    tables = [path for path in named if path.suffix.lower() in SUFFIXES]
    if len(tables) > 1:
        names = " and ".join(path.name for path in tables)
        raise InputError(Fault(f"{names} are each the table {stem!r}; keep only one", folder))
    if tables:
        return tables[0]
    # An optional table in another format must not pass for an absent one.
    for path in named:
        if path.suffix.lower() in UNREAD_SUFFIXES:
            raise InputError(Fault("this format is not read; save it as xlsx or CSV", path))
    return None


def is_blocked(folder: Path) -> bool:
    """Whether a file stands where this folder, or one above it, would have to be made."""
    return any(each.exists() and not each.is_dir() for each in (folder, *folder.parents))


def read_bytes(path: Path, most_bytes: int) -> bytes:
    """The whole of a file that is no larger than `most_bytes`."""
    too_large = Fault(f"the file is larger than the limit of {most_bytes / 1e6:,.0f} MB", path)
    content = bytearray()
    try:
        if path.is_dir():
            raise InputError(Fault("this is a folder; name a file in it", path))
        if path.stat().st_size > most_bytes:
            raise InputError(too_large)
        with path.open("rb") as file:
            # A pipe has no size to ask for.
            while block := file.read(2**20):
                content += block
                if len(content) > most_bytes:
                    raise InputError(too_large)
    except FileNotFoundError:
        raise InputError(Fault(f"there is no such file{_similar_name(path)}", path)) from None
    except OSError as error:
        raise InputError(Fault(f"cannot read the file: {error.strerror}", path)) from None
    return bytes(content)


def _similar_name(path: Path) -> str:
    from ...markets.registry import suggest  # brings numpy, which a good file does not need

    advice = suggest(path.name, [other.name for other in path.parent.glob("*.*")])
    return f"; {advice}" if advice.endswith("?") else ""
