import pandas as pd
import pytest

from lonja.results.allocation import allocate_cost
from lonja.scenarios.faults import InputError, InputWarning

FRAME = pd.DataFrame({"consumer": ["007", "NA"], "load": [1.125, 3.375], "ens": [1.125, 0]})


def test_a_file_and_a_frame_give_the_same_table(tmp_path):
    path = tmp_path / "buyers.csv"
    path.write_text("buyer,load_mwh,ens_mwh\n007,1.125,1.125\nNA,3.375,0\n")
    result = allocate_cost(path, 10.01, "load")
    assert result[["consumer", "load", "group", "cost"]].to_numpy().tolist() == [
        ["007", 1.125, 1, 2.5],
        ["NA", 3.375, 2, 7.51],
    ]
    for frame in (FRAME, FRAME.set_index("consumer")):
        pd.testing.assert_frame_equal(allocate_cost(frame, 10.01, "load"), result)


def test_generators_have_no_demand_factor():
    plants = pd.DataFrame({"generator": ["G"], "output": [5]})
    result = allocate_cost(FRAME, 100, "split", generators=plants, consumer_share=0.2)
    assert result["cost"].tolist() == [5, 15, 80]
    assert result["df"].isna().tolist() == [False, False, True]


def test_a_fallback_is_a_warning():
    with pytest.warns(InputWarning, match="one group: the cost is shared by load"):
        assert allocate_cost(FRAME, 100, groups=1)["cost"].tolist() == [25, 75]


def test_all_faults_come_in_one_report():
    plants = pd.DataFrame({"generator": [], "output": []})
    with pytest.raises(InputError) as raised:
        allocate_cost(FRAME.assign(ens=[2, None]), 1, generators=plants, groups=0)
    places = [(fault.file, fault.field) for fault in raised.value.faults]
    assert places == [("consumers", "ens"), ("consumers", "ens"), ("generators", ""), ("", "")]
