import json
import stat

import pytest
from small_markets import write_scenario
from xmpp_prosody import free_port

from lonja.agents import RunFailed, run
from lonja.agents.xmpp.server import derive_password

SECRET = "a secret for this test"


@pytest.fixture
def scenario(tmp_path):
    write_scenario(
        tmp_path,
        {"start": "2025-06-02", "gate_seconds": 0.1},
        players="player,kind,capacity,cost,external\nwind,generator,9,0,true\ntown,consumer,,,\n",
        forecasts="player,period,quantity\ntown,1,5\n",
    )
    return tmp_path / "scenario.yaml"


def test_the_connection_file_is_private_and_goes_even_with_a_failed_run(scenario, tmp_path, capsys):
    file, port, seen = tmp_path / "out" / "connections" / "wind.json", free_port(), {}

    def look(done, *_):
        if done:
            seen.update(json.loads(file.read_text()), mode=stat.S_IMODE(file.stat().st_mode))
            raise RunFailed("enough")

    with pytest.raises(RunFailed, match="enough"):
        run(scenario, tmp_path / "out", port=port, secret=SECRET, progress=look)
    assert (seen["mode"], seen["port"], seen["jid"]) == (0o600, port, "wind@localhost")
    assert seen["password"] == derive_password(SECRET, "wind")
    assert not file.parent.exists()
    said = capsys.readouterr().err
    assert str(file) in said
    assert seen["password"] not in said


def test_the_local_transport_warns_that_outside_players_cannot_join(scenario):
    with pytest.warns(UserWarning, match="cannot join on the local transport: wind"):
        run(scenario, transport="local")
