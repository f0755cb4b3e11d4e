from collections import Counter

from msgspec.structs import replace

from lonja.agents.hosting.placement import Need, need_of, place
from lonja.ontology.hosting import HostReport
from lonja.scenarios import load_scenario

EQUALS = {f"p{number}": Need(1, 1) for number in range(30)}


def host(machine, cores=4, memory_mb=8000, load=0.0):
    return HostReport(machine, cores, memory_mb, load)


def shares(hosts, needs=EQUALS, placed=None):
    return Counter(place(needs, hosts, placed or {}).values())


def test_a_loaded_machine_gets_fewer_players():
    assert shares({"a": host("x"), "b": host("y", load=7)}) == {"a": 20, "b": 10}


def test_hosts_on_one_core_share_it():
    hosts = {"a": host("x", cores=1), "b": host("x", cores=1), "c": host("y", cores=1)}
    assert shares(hosts, dict(list(EQUALS.items())[:20])) == {"a": 5, "b": 5, "c": 10}


def test_memory_bounds_a_host_and_nobody_is_left_out():
    assert shares({"a": host("x", memory_mb=4), "b": host("y")}) == {"a": 4, "b": 26}
    assert shares({"a": host("x", memory_mb=4), "b": host("y", memory_mb=4)}) == {"a": 15, "b": 15}


def test_a_heavy_player_has_a_host_to_itself():
    assert shares({"a": host("x"), "b": host("y")}, {**EQUALS, "z": Need(30, 1)}) == {
        "a": 1,
        "b": 30,
    }


def test_placed_players_stay_and_count():
    placed = dict.fromkeys(list(EQUALS)[:20], "b")
    placement = place(EQUALS, {"a": host("x"), "b": host("y")}, placed)
    assert placement == dict.fromkeys(EQUALS, "a") | placed


def test_need_grows_with_bids_units_and_learning():
    scenario = load_scenario("mascem-2012")
    knowledge = scenario.knowledge_of(scenario.players[0])
    (plan,) = knowledge.plans

    def need(*plans):
        return need_of(replace(knowledge, plans=plans))

    bare = need(replace(plan, planned=(), forecasts=()))
    assert bare.work < need(plan).work < need(replace(plan, strategy="roth-erev")).work
    assert bare.memory_mb < need(plan).memory_mb
    assert need(plan, plan).work == 2 * need(plan).work
