"""Accounts for a real server, on which no one may register."""

import hashlib
import hmac
import re
import secrets
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ..addresses import HOST_PREFIX, STAFF, address_of
from .server import derive_password

_ITERATIONS = 4096  # the fewest that SCRAM allows (RFC 5802)


def addresses_of_run(players: Iterable[str], hosts: int = 0) -> list[str]:
    """Every account that a run with these players needs.

    >>> addresses_of_run(["wind"], hosts=1)
    ['main', 'market-operator', 'system-operator', 'df', 'mib.1', 'wind']
    """
    machines = [f"{HOST_PREFIX}{number}" for number in range(1, hosts + 1)]
    return list(dict.fromkeys([*STAFF, *machines, *map(address_of, players)]))


def provision_prosody(data: Path, domain: str, secret: str, addresses: Iterable[str]) -> None:
    """Write the accounts into Prosody's `data_path`, as its `internal_hashed` provider keeps them.

    prosodyctl starts a process for each account. Prosody may be running, and other accounts stay.
    """
    folder = data / _file_name(domain) / "accounts"
    data.mkdir(parents=True, exist_ok=True)
    folder.parent.mkdir(mode=0o750, exist_ok=True)
    folder.mkdir(mode=0o750, exist_ok=True)

    def write(address: str) -> None:
        file = folder / f"{_file_name(address)}.dat"
        draft = file.with_suffix(".new")
        draft.write_text(_scram_record(derive_password(secret, address)), "ascii")
        draft.replace(file)

    with ThreadPoolExecutor() as pool:  # hashing releases the interpreter's lock
        list(pool.map(write, set(addresses)))


def _scram_record(password: str) -> str:
    salt = secrets.token_hex(16)
    salted = hashlib.pbkdf2_hmac("sha1", password.encode(), salt.encode(), _ITERATIONS)
    stored_key = hashlib.sha1(hmac.digest(salted, b"Client Key", "sha1")).hexdigest()
    server_key = hmac.digest(salted, b"Server Key", "sha1").hex()
    return (
        f'return {{ iteration_count = {_ITERATIONS}; salt = "{salt}"; '
        f'stored_key = "{stored_key}"; server_key = "{server_key}"; }};\n'
    )


def _file_name(name: str) -> str:
    """Prosody writes every byte but ASCII letters and digits as a hexadecimal escape.

    >>> _file_name("mib.1")
    'mib%2e1'
    """
    return re.sub(rb"[^A-Za-z0-9]", lambda found: b"%%%02x" % found[0][0], name.encode()).decode()
