"""Self-signed certificates, for a server that has no authority behind it."""

import ipaddress
import os
from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from .server import LOCAL_DOMAIN

_LIFE = timedelta(days=825)


def write_certificate(folder: Path, domain: str) -> tuple[Path, Path]:
    """Write `DOMAIN.crt`, which clients take as their authority, and its private `DOMAIN.key`."""
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, domain[:64])])
    names: list[x509.GeneralName] = [x509.DNSName(domain.encode("idna").decode())]
    if domain == LOCAL_DOMAIN:
        names.append(x509.IPAddress(ipaddress.ip_address("127.0.0.1")))
    start = datetime.now(UTC) - timedelta(days=1)  # other machines' clocks may be behind
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
        .not_valid_before(start)
        .not_valid_after(start + _LIFE)
        .add_extension(x509.SubjectAlternativeName(names), critical=False)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
    public, private = folder / f"{domain}.crt", folder / f"{domain}.key"
    pem = serialization.Encoding.PEM
    with open(private, "wb", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
        file.write(
            key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
        )
    public.write_bytes(certificate.public_bytes(pem))
    return public, private
