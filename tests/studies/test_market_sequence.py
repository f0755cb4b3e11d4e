from collections import Counter

import numpy as np
import pandas as pd
import pytest

from lonja.scenarios import InputError
from lonja.studies.market_sequence import targets
from lonja.studies.market_sequence.designs import Design
from lonja.studies.market_sequence.direct import directly
from lonja.studies.market_sequence.fleets import random_fleet
from lonja.studies.market_sequence.trading import through_agents
from lonja.studies.running import run_study


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return run_study("market-sequence", tmp_path_factory.mktemp("study"), draws=1, agents=False)


@pytest.mark.parametrize("split", [False, True])
@pytest.mark.parametrize("case", "ABC")
def test_the_agents_give_exactly_what_their_rules_give_without_messages(case, split):
    fleet = random_fleet(np.random.default_rng(7))
    # Every twelfth unit, the watched one among them, grown to the whole fleet's size.
    fleet = fleet[fleet.index % 12 == 7]
    mw = fleet["capacity_mw"]
    fleet = fleet.assign(capacity_mw=(mw * 108_855 / mw.sum()).round(3))
    design = Design(case, split=split)
    traded = through_agents(fleet, design, rounds=30)
    pd.testing.assert_frame_equal(traded, directly(fleet, design, rounds=30), check_exact=True)
    assert traded["price"].nunique() > 5


def test_every_target_holds(study):
    assert study.failures == []
    counts = Counter(row.status.value for row in study.comparison)
    assert counts == {"exact": 4, "qualitative": 11, "fitted": 9, "not reproducible": 2}
    assert len(study.tables["rounds"]) == 9 * 200
    assert len(study.figures) == 11


def test_a_finding_fails_when_two_fleets_in_ten_go_against_it(study):
    rows = study.tables["results"].to_dict("records")
    good = {Design(row["case"], row["critical_cost"], row["split"]): row for row in rows}
    bad = good | {Design("A"): good[Design("C")]}

    def failing(fleets):
        return [row.quantity for row in targets.drawn_fleets(fleets) if row.holds is False]

    assert failing([good] * 9 + [bad]) == []
    assert failing([good] * 8 + [bad] * 2) == ["drawn fleets: day-ahead price: A > B > C"]


def test_jobs_must_be_a_count():
    with pytest.raises(InputError, match="jobs: give a whole number"):
        run_study("market-sequence", jobs=0)
