"""Naming a server, and its secret."""

import pytest

from lonja.agents.xmpp import Server, read_secret
from lonja.scenarios.faults import InputError

SECRET = "sixteen-or-more-characters"


@pytest.fixture(autouse=True)
def secret(monkeypatch):
    monkeypatch.setenv("LONJA_SECRET", SECRET)


@pytest.mark.parametrize(
    ("location", "domain", "expected"),
    [
        ("Market.example:5333", None, ("market.example", 5333, "market.example")),
        ("prosody", None, ("prosody", 5222, "prosody")),
        ("127.0.0.1:5333", None, ("127.0.0.1", 5333, "localhost")),
        ("[::1]:5333", None, ("::1", 5333, "localhost")),
        ("192.0.2.1:5333", "Lonja", ("192.0.2.1", 5333, "lonja")),
    ],
)
def test_a_location_is_parsed(location, domain, expected):
    assert Server.parse(location, domain=domain) == Server(*expected, SECRET)


@pytest.mark.parametrize("location", ["", ":5222", "a:b", "a:0", "a:70000", "me:pw@a", "192.0.2.1"])
def test_a_bad_location_is_bad_input(location):
    with pytest.raises(InputError, match="--server"):
        Server.parse(location)


def test_a_ca_that_is_missing_or_no_certificate_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="No such file"):
        Server.parse("a", ca=tmp_path / "ca.pem")
    (tmp_path / "ca.pem").write_text("nothing")
    with pytest.raises(InputError, match="holds no certificate"):
        Server.parse("a", ca=tmp_path / "ca.pem")


def test_a_file_wins_over_the_environment_however_it_was_saved(tmp_path):
    (tmp_path / "secret").write_bytes(b"\xef\xbb\xbfthe-one-in-the-file\r\n")
    assert read_secret(tmp_path / "secret") == "the-one-in-the-file"
    with pytest.raises(InputError, match="cannot read the secret"):
        read_secret(tmp_path / "other")


def test_a_short_secret_is_refused_and_not_quoted(monkeypatch):
    monkeypatch.setenv("LONJA_SECRET", "hunter2")
    with pytest.raises(InputError, match="LONJA_SECRET") as caught:
        read_secret()
    assert "hunter2" not in str(caught.value)


def test_a_password_is_the_hmac_of_rfc_4231():
    password = Server("a", 1, "a", "Jefe").password("what do ya want for nothing?")
    assert password == "5bdcc146bf60754e6a042426089575c7"
