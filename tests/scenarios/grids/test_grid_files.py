import json
import sys

import openpyxl
import pandapower
import pandapower.networks
import pytest
from grid_cases import case_of, in_file_order

from lonja.markets.grid import Network
from lonja.ontology import kw
from lonja.ontology.grid import Bus, Line
from lonja.scenarios.faults import InputError, InputWarning
from lonja.scenarios.grids import islands, read_case, read_grid

MATPOWER = """function mpc = small
%{
mpc.baseMVA = 7;
%}
mpc.version = '2';
mpc.baseMVA = 50;  % not the usual base
mpc.bus = [
    1 3 0  0 0 0  1 1 0 230 1 1.1  0.9;
    2 1 90 30 0 19 1 1 0 230 1 1.05 0.95
    3,1,0,0,0,0,1,1,0,230,1,1.1,0.9; 4 4 5 0 0 0 1 1 0 230 1 1.1 0.9;
];
mpc.gen = [1 0 0 Inf -Inf 1.02 100 0 99 0; 1 0 0 Inf -Inf 1.02 100 1 250 0];
mpc.branch = [
    1 2 0.01 0.1 0.2 ...  continued
        120 0 0 0 0 1 -360 360;
%   1 3 0 0.1 0 0 0 0 0 0 1 -360 360;
    1 2 0 2e-1 0 0 0 0 0.98 -3 1 -360 360;
    2 3 0 0.1 0 0 0 0 0 0 0 -360 360;
    2 4 0 0.1 0 0 0 0 0 0 1 -360 360;
];
mpc.gencost = [1 0 0 2 0 0 10 50; 2 0 0 3 0.1 14.5 7 0];
mpc.bus_name = {'Cádiz'};
"""


@pytest.fixture
def file(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def faults_of(path):
    with pytest.raises(InputError) as caught:
        read_grid(path)
    return caught.value.faults


def test_a_table_names_its_lines(file):
    grid = read_grid(
        file("lines.csv", "from;to;reactance;limit\n01;2;0,1;400\n01;2;0,2;\nx;y;1;\n")
    )
    assert grid.lines[:2] == (Line("01-2", "01", "2", 0.1, 400_000), Line("01-2#2", "01", "2", 0.2))
    assert islands(grid) == (("01", "2"), ("x", "y"))


def test_a_workbook(tmp_path):
    workbook = openpyxl.Workbook()
    for row in (["Line", "From", "To", "Reactance", "Limit (MW)"], ["north", 1, 2, 0.03, 0]):
        workbook.active.append(row)
    workbook.save(tmp_path / "lines.xlsx")
    with pytest.warns(InputWarning, match="0 is read as no limit"):
        assert read_grid(tmp_path / "lines.xlsx").lines == (Line("north", "1", "2", 0.03),)


def test_all_faults_of_a_table_come_together(file):
    text = "line,from,to,reactance,limit\na,1,2,0,\na,2,3,0.1,\nb,3,3,0.1,\nc,3,4,0.1,-5\n"
    places = [(fault.line, fault.field) for fault in faults_of(file("lines.csv", text))]
    assert places == [(2, "reactance"), (3, "line"), (4, "to"), (5, "limit")]


def test_a_matpower_case(file):
    grid, plants, loads = read_case(file("small.m", MATPOWER.replace("\n", "\r\n")))
    assert grid.lines == (
        Line("1-2", "1", "2", 0.2, 120_000, resistance=0.02, charging=0.1),
        Line("1-2#2", "1", "2", 0.4, ratio=0.98, shift_degrees=-3),
    )
    assert grid.buses[:2] == (Bus("1", True, 1.02), Bus("2", False, None, 0.95, 1.05, 3e4, 0, 0.19))
    assert (plants, loads) == ((("1", 250_000, 1450),), (("2", 90_000),))
    assert islands(grid) == (("1", "2"), ("3",))


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("mpc.bus_name", "mpc.branch(:, [3 4]) = mpc.branch(:, [3 4]) / 16;\nx", 22, "computes"),
        ("];\nmpc.gencost", "] / 16;\nmpc.gencost", 13, "computes"),
        ("2e-1", "1/5", 17, "'1/5' is not a number"),
        ("2e-1", "0", 17, "no reactance"),
        ("2 4 0 0.1", "2 9 0 0.1", 19, "bus 9 is not in mpc.bus"),
        ("3,1,0,0,0,0,", "3,1,", 10, "needs at least 13"),
        ("mpc.branch", "mpc.lines", None, "mpc.branch is missing"),
    ],
)
def test_faults_of_a_matpower_case(file, old, new, line, words):
    (fault,) = faults_of(file("small.m", MATPOWER.replace(old, new)))
    assert fault.line == line
    assert words in fault.message


def test_pandapower_elements_switches_and_taps():
    net = pandapower.networks.example_multivoltage()
    net.xward = net.xward.iloc[:0]
    net.line.loc[0, "parallel"] = 2
    net.line.loc[1, "in_service"] = False
    net.trafo3w["tap_pos"] = 3.0
    # Transformers side by side, and a way round the three-winding one, so that their data matter.
    for kind, side, percent, degrees in (("Ideal", "lv", 0, 2), ("Ratio", "hv", 2, 60)):
        pandapower.create_transformer_from_parameters(
            *(net, net.trafo.hv_bus[0], net.trafo.lv_bus[0], 200, 400, 115, 0.3, 12, 90, 0.5),
            **{"tap_changer_type": kind, "tap_side": side, "tap_neutral": 0, "tap_pos": 2},
            **{"tap_step_percent": percent, "tap_step_degree": degrees},
        )
    pandapower.create_impedance(net, 36, 37, 0.01, 0.2, 10)
    pandapower.create_impedance(net, 33, 37, 0.01, 2.0, 10)
    pandapower.create_switch(net, 34, 35, "b", z_ohm=9.0)
    grid = case_of(net).grid
    pandapower.rundcpp(net)
    injections = {(net.bus.name[n], 1): -kw(p) for n, p in net.res_bus.p_mw.items()}
    opened = net.switch.element[(net.switch.et == "l") & ~net.switch.closed]
    star = net.res_trafo3w.iloc[0]
    expected = [
        *net.res_line.p_from_mw.drop([1, *opened]),
        *net.res_trafo.p_hv_mw,
        *(star.p_hv_mw, -star.p_mv_mw, -star.p_lv_mw),
        *net.res_impedance.p_from_mw,
    ]
    flows = in_file_order(grid, Network(grid).flows(injections))
    assert flows[: len(expected)] == pytest.approx(expected, abs=0.002)


def test_what_pandapower_has_and_lonja_lacks_is_said():
    net = pandapower.networks.example_multivoltage()
    with pytest.warns(InputWarning, match="left out: xward"):
        case_of(net)
    net.xward = net.xward.iloc[:0]
    net.trafo.loc[1, "tap_dependency_table"] = True
    with pytest.raises(InputError, match="trafo 1: a varying impedance is not supported"):
        case_of(net)


def test_a_module_named_in_json_is_not_imported(file):
    frame = json.dumps({"columns": ["vn_kv"], "index": [4], "data": [[20]]})
    net = {"bus": {"_module": "this", "_class": "s", "_object": frame}}
    grid = read_grid(file("net.json", json.dumps({"_module": "this", "_object": net})))
    assert grid.buses == (Bus("4"),)
    assert "this" not in sys.modules


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("net.json", "{", "not JSON"),
        ("net.json", "[]", "not a network"),
        ("net.json", '{"bus": 3}', "not a network"),
        ("case.mat", "", "savecase"),
        ("lines.csv", "from,to,reactance\n", "the grid is empty"),
    ],
)
def test_files_that_hold_no_grid(file, name, text, words):
    assert words in faults_of(file(name, text))[0].message
