"""Clients that share no code with the transport talk to its agents, on both servers."""

import asyncio
import subprocess
import sys
from importlib.util import find_spec

import pytest
from xmpp_roles import Echo

from lonja.agents.xmpp import Platform

BODY = '[] a <urn:lonja:market#Reason> ; <urn:lonja:market#text> "hola" .'
SETTINGS = "import asyncio, sys\nport, domain, password, ca, body = sys.stdin.read().split('\\n')\n"
AIOXMPP = """
import aioxmpp, aioxmpp.connector, aioxmpp.forms, aioxmpp.security_layer as layer

class Verifier(layer.PKIXCertificateVerifier):
    # aioxmpp's own check of the name calls a method that pyOpenSSL no longer has.
    def verify_callback(self, connection, certificate, errno, depth, trusted):
        return bool(trusted)

def context():
    made = layer.default_ssl_context()
    made.load_verify_locations(ca)
    return made

async def run():
    client = aioxmpp.PresenceManagedClient(
        aioxmpp.JID.fromstr(f"eve@{domain}"),
        aioxmpp.make_security_layer(password, ssl_context_factory=context)._replace(
            certificate_verifier_factory=Verifier
        ),
        override_peer=[("127.0.0.1", int(port), aioxmpp.connector.STARTTLSConnector())],
    )
    answers = asyncio.Queue()
    client.stream.on_message_received.connect(answers.put_nowait)
    async with client.connected():
        message = aioxmpp.Message(aioxmpp.MessageType.CHAT, to=aioxmpp.JID.fromstr(f"ana@{domain}"))
        message.body[None] = body
        form = aioxmpp.forms.Data(aioxmpp.forms.DataType.FORM)
        form.title = "spade:x:metadata"
        for key, value in {"performative": "request", "language": "text/turtle"}.items():
            form.fields.append(aioxmpp.forms.Field(var=key, values=[value]))
        message.xep0004_data.append(form)
        await client.send(message)
        answer = await answers.get()
        fields = {field.var: field.values[0] for field in answer.xep0004_data[0].fields}
        print(fields["performative"], fields["language"], answer.body.any())

asyncio.run(run())
"""
SPADE = """
import spade, spade.xmpp_client as xmpp

connect = xmpp.XMPPClient.connect
xmpp.XMPPClient.connect = lambda client, host, port: connect(client, "127.0.0.1", port)

class Ask(spade.behaviour.OneShotBehaviour):
    async def run(self):
        metadata = {"performative": "request", "language": "text/turtle"}
        await self.send(spade.message.Message(f"ana@{domain}", body=body, metadata=metadata))
        answer = await self.receive(30)
        print(answer.get_metadata("performative"), answer.get_metadata("language"), answer.body)

async def run():
    agent = spade.agent.Agent(f"eve@{domain}", password, int(port))
    await agent.start(auto_register=False)
    agent.add_behaviour(ask := Ask())
    await ask.join()

spade.run(run())
"""


@pytest.mark.parametrize(
    ("library", "script"), [("aioxmpp", AIOXMPP), ("spade", SPADE)], ids=["aioxmpp", "spade"]
)
async def test_it_logs_in_asks_and_is_answered_at_its_bare_jid(server, library, script):
    if not find_spec(library):
        pytest.skip(f"needs {library}")
    settings = [server.port, server.domain, server.password("eve"), server.ca, BODY]
    async with Platform(server) as platform:
        await platform.add([Echo("ana")])
        client = await asyncio.to_thread(
            subprocess.run,
            [sys.executable, "-c", SETTINGS + script],
            input="\n".join(map(str, settings)),
            capture_output=True,
            text=True,
            timeout=60,
        )
    assert client.stdout.startswith("inform text/turtle"), client.stderr
    assert '"hola"' in client.stdout
