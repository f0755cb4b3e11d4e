"""A downloaded file, on disk or in a zip archive, and its text."""

import codecs
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import IO

from ...scenarios.faults import Fault, InputError

# The largest real file, a quarter-hour day's curves, has about 20 MB.
MOST_BYTES = 200_000_000
MOST_FAULTS_A_FIELD = 10
DOWNLOAD_AGAIN = "download it again"

# All that zipfile raises on a damaged or encrypted archive.
ARCHIVE_ERRORS = (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error)


class Kind(StrEnum):
    """What a file holds. The value is the name that its users know it by."""

    CAB = "CAB"
    DET = "DET"
    CAPACITIES = "capacidad_inter_pbc"
    TOTALS = "pdbf_tot"
    PROGRAMME = "pdbf"
    PRICES = "marginalpdbc"
    INTRADAY_PRICES = "marginalpibc"
    PRICE_REPORT = "INT_PBC_EV_H"
    INTRADAY_PRICE_REPORT = "INT_PIB_EV_H"
    CURVES = "curva_pbc"
    UNIT_CURVES = "curva_pbc_uof"
    PERIOD_CURVES = "INT_CURVA_ACUM_UO"
    INTRADAY_CURVES = "curva_pibc"
    UNITS = "LISTA_UNIDADES"
    ENTSOE_PRICES = "ENTSO-E price"


@dataclass(frozen=True)
class MarketFile:
    """Where a file is and what is known of it. `member` is its name in the archive at `path`.

    `day` is the delivery day. `version` and `auction` (intraday) are 0 where none is stated.
    """

    path: Path
    member: str = ""
    kind: Kind | None = None
    day: date | None = None
    version: int = 0
    auction: int = 0

    def __str__(self) -> str:
        return f"{self.path}/{self.member}" if self.member else str(self.path)

    @property
    def name(self) -> str:
        return self.member.replace("\\", "/").rpartition("/")[2] or self.path.name

    def fault(self, message: str, line: int | None = None, field: str = "") -> Fault:
        return Fault(message, str(self), line, field)

    def error(self, message: str, line: int | None = None, field: str = "") -> InputError:
        return InputError(self.fault(message, line, field))

    def read_bytes(self) -> bytes:
        with self._opened() as (stream, size):
            self._check_size(size)
            return stream.read(size)

    def text(self) -> str:
        """The whole text, with LF line ends and without blank lines at the end."""
        text = _decoded(self.read_bytes())
        end = text.find("\n", len(text.rstrip(" \t\n\x1a")))
        if not text.strip():
            raise self.error(f"the file is empty; {DOWNLOAD_AGAIN}")
        return text if end < 0 else text[:end]

    def first_bytes(self, count: int) -> bytes:
        with self._opened() as (stream, _):
            return stream.read(count)

    def first_lines(self) -> list[str]:
        start = self.first_bytes(2048)
        # A cut inside a UTF-8 character would make the whole look like Latin-1.
        return _decoded(start.rpartition(b"\n")[0] or start).split("\n")

    def last_line(self) -> str:
        with self._opened() as (stream, size):
            self._check_size(size)
            stream.seek(max(0, size - 2048))
            return _decoded(stream.read(2048).rstrip().rpartition(b"\n")[2])

    def _check_size(self, size: int) -> None:
        if size > MOST_BYTES:
            raise self.error(f"over {MOST_BYTES // 10**6} MB is too large for a market file")

    @contextmanager
    def _opened(self) -> Iterator[tuple[IO[bytes], int]]:
        try:
            if not self.path.is_file():
                raise self.error("there is no such file")
            if not self.member:
                with self.path.open("rb") as stream:
                    yield stream, self.path.stat().st_size
                return
            with zipfile.ZipFile(self.path) as archive:
                entry = archive.getinfo(self.member)
                # zipfile bounds the output of these two methods only.
                if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise self.error("unusual compression; unpack the archive first")
                with archive.open(entry) as stream:
                    yield stream, entry.file_size
        except InputError:
            raise
        except (KeyError, *ARCHIVE_ERRORS) as error:
            raise self.error(f"cannot be read ({error})") from error


Source = MarketFile | Path | str


def _decoded(content: bytes) -> str:
    content = content.removeprefix(codecs.BOM_UTF8).replace(b"\r", b"")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return content.decode("latin-1")
