import pytest
from xmpp_prosody import prosody

from lonja.agents.xmpp import embedded_server
from lonja.agents.xmpp.accounts import addresses_of_run

ACCOUNTS = addresses_of_run(["ana", "bea", "eve"], hosts=1)


@pytest.fixture
async def embedded():
    async with embedded_server(ACCOUNTS) as running:
        yield running


@pytest.fixture(scope="module")
def real():
    with prosody(ACCOUNTS, domain="market.example") as running:
        yield running


@pytest.fixture(params=["embedded", "real"])
def server(request):
    """The embedded server, and then Prosody."""
    return request.getfixturevalue(request.param).server
