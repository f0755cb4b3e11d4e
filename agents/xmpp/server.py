"""Where an XMPP server is, and how agents prove who they are to it."""

import hmac
import ipaddress
import os
import re
import ssl
from dataclasses import dataclass, field
from pathlib import Path

from ...scenarios.faults import Fault, InputError

SECRET_VARIABLE = "LONJA_SECRET"
LOCAL_DOMAIN = "localhost"
_SHORTEST_SECRET = 16
_CLIENT_PORT = 5222
_LOCATION = re.compile(
    r"(?:\[(?P<ipv6>[0-9a-fA-F:.]+)\]|(?P<host>[\w.-]+))(?::(?P<port>[0-9]{1,5}))?"
)


@dataclass(frozen=True)
class Server:
    """An XMPP server on which agents' accounts are `address@domain`.

    Its certificate must name `domain` and be signed by `ca`, or by an authority that the system
    trusts if there is no `ca`. A run fails once the server has been away for `outage_s` seconds.
    """

    host: str
    port: int
    domain: str
    secret: str = field(repr=False)
    ca: Path | None = None
    outage_s: float = 60.0

    @classmethod
    def parse(
        cls,
        location: str,
        *,
        domain: str | None = None,
        secret_file: Path | None = None,
        ca: Path | None = None,
    ) -> "Server":
        """The server at `HOST[:PORT]`. Its domain is the host's name; for loopback, localhost."""
        found = _LOCATION.fullmatch(location.strip())
        port = int(found["port"] or _CLIENT_PORT) if found else 0
        if not found or not 0 < port < 2**16:
            raise InputError(Fault("write HOST:PORT, as in example.org:5222", field="--server"))
        host = (found["ipv6"] or found["host"]).lower()
        domain = checked_domain(domain or _domain_of(host))
        server = cls(host, port, domain, read_secret(secret_file), ca)
        server.tls_context()
        return server

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"

    def password(self, address: str) -> str:
        """The password of one account, which tells nothing of the others."""
        return derive_password(self.secret, address)

    def tls_context(self) -> ssl.SSLContext:
        """What verifies the server's certificate. It is slow to make, so agents share one."""
        try:
            return ssl.create_default_context(cafile=self.ca)
        except OSError as error:
            problem = "holds no certificate" if isinstance(error, ssl.SSLError) else error.strerror
            advice = f"{problem}; give the PEM certificate that signed the server's"
            raise InputError(Fault(advice, self.ca or "", field="--ca")) from None


def derive_password(secret: str, address: str) -> str:
    """The first 32 hexadecimal digits of HMAC-SHA256, keyed with the secret, of the address."""
    return hmac.new(secret.encode(), address.encode(), "sha256").hexdigest()[:32]


def read_secret(file: Path | None = None) -> str:
    """The secret in the file, or else in the environment. No error ever quotes it."""
    try:
        secret = file.read_text("utf-8-sig") if file else os.environ.get(SECRET_VARIABLE, "")
    except (OSError, UnicodeError) as error:
        problem = error.strerror if isinstance(error, OSError) else "it is not UTF-8 text"
        raise InputError(Fault(f"cannot read the secret: {problem}", file or "")) from None
    if len(secret.strip()) < _SHORTEST_SECRET:
        advice = (
            f"a secret of at least {_SHORTEST_SECRET} characters is needed, in {SECRET_VARIABLE} "
            "or in the file named by --secret-file; `openssl rand -hex 32` makes one"
        )
        raise InputError(Fault(advice, file or ""))
    return secret.strip()


def checked_domain(domain: str) -> str:
    """The domain as servers spell it."""
    if not re.fullmatch(r"\w[\w.-]*", domain):
        raise InputError(Fault("write a host name, as in example.org", field="--domain"))
    return domain.lower().rstrip(".")


def _domain_of(host: str) -> str:
    try:
        number = ipaddress.ip_address(host)
    except ValueError:
        return host
    if number.is_loopback:
        return LOCAL_DOMAIN
    advice = f"{host} is a number, not an XMPP domain; name the server's domain with --domain"
    raise InputError(Fault(advice, field="--server"))
