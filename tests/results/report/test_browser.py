"""The page in Chromium. Its figures are checked against pandas, or worked by hand."""

import html
import os
import shutil
from itertools import product

import pytest
from report_page import Report
from small_markets import write_scenario

from lonja.agents.launch import run
from lonja.realscen.replaying.tables import COMPARISON, PUBLISHED
from lonja.results import open_run
from lonja.results.folder import RunFolder
from lonja.results.report import write_report
from lonja.results.rows import COLUMNS
from lonja.scenarios import load_scenario
from lonja.studies.running import run_study
from lonja.studies.sweeping import RUNS

AWKWARD = [
    *("</script>", "<b>x</b>", "{{x}}", "007", "__proto__", "constructor"),
    *("=1+1", "&lt;", "%{x}", '<a href="x">y</a>', "Energía, S.A."),
]


# One module holds every test that needs it: Playwright's event loop must not outlive them.
@pytest.fixture(scope="module")
def tab():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("needs chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path).new_page(offline=True)


@pytest.fixture
def show(tab, tmp_path_factory):
    """Every page opens in one tab at one address, so that Chromium compiles Plotly only once."""
    report = Report(tab, tmp_path_factory.getbasetemp() / "shown.html")
    yield lambda folders, out=None, width=1300: report.open(write_report(folders, out), width)
    report.close()


def shown(value, digits=2):
    return f"{value:,.{digits}f}".replace("-", "−")


def check_markets(report, results):
    prices = results.prices.query("market == 'day-ahead'")
    mean = (prices.price * prices.volume).sum() / prices.volume.sum()
    assert f"Mean price {shown(mean)} €/MWh" in report.text("overview")

    chosen = "market == 'intraday-1' and day == '2025-06-03'"
    report.choose("prices", Market="intraday-1", Day="2025-06-03")
    traces, prices = report.traces("prices", "Traded"), results.prices.query(chosen)
    offers = results.awards.query(f"{chosen} and side == 'sell'")
    unsold = (offers.offered - offers.accepted).groupby(offers.period).sum()
    assert traces["Traded"]["y"] == prices.volume.tolist()
    assert traces["Unsold offers"]["y"] == pytest.approx(unsold.tolist())

    report.choose("curves", Day="2025-06-03", Period=19)
    report.control("curves", "Next period").click()
    report.settle()
    at = results.prices.query("market == 'day-ahead' and day == '2025-06-03' and period == 20")
    traces = report.traces("curves")
    for name in ("Price", "Supply", "Demand"):
        end = (traces[name]["x"][-1], traces[name]["y"][-1])
        assert end == pytest.approx((at.volume.item(), at.price.item()))

    report.choose("merit-order", Market="tertiary", Period=2)
    at = results.prices.query("market == 'tertiary' and day == '2025-06-02' and period == 2")
    assert sum(report.traces("merit-order")["Accepted"]["width"]) == pytest.approx(at.volume.item())


def check_money(report, results):
    bills = results.allocation_rules.groupby(["method", "consumer"]).cost.sum()
    report.choose("reserve-cost", Compare_with_the_rule="ens")
    trace = report.traces("reserve-cost")["ens"]
    ours = dict(zip(map(html.unescape, trace["hovertext"]), trace["x"], strict=True))
    assert ours == pytest.approx(bills["ens"].to_dict())
    report.choose("reserve-cost", Show_by="Group")
    assert sum(report.traces("reserve-cost")["ens"]["x"]) == pytest.approx(bills["ens"].sum())

    report.choose("players", Player="green-coop", Day="2025-06-03")
    own = results.settlement.query("player == 'green-coop'")
    totals = [own.amount.sum(), own.query("day == '2025-06-03'").amount.sum()]
    assert report.table("players", "Statement")[-1] == ["Total", *map(shown, totals)]

    sales = results.awards.query("market == 'day-ahead' and side == 'sell'")
    shares = sales.groupby("player").accepted.sum() / sales.accepted.sum()
    assert f"HHI {shown((shares**2).sum() * 10_000, 0)}" in report.text("concentration")


def test_every_section_of_a_run_shows_the_tables_figures(show, hybrid):
    report, results = show(hybrid), open_run(hybrid)
    assert report.sections() == [
        *("overview", "prices", "curves", "markets", "merit-order", "reserve-cost", "players"),
        *("rejections", "grid", "welfare", "concentration", "events", "conversation", "provenance"),
    ]
    assert report.page.locator("#concentration .main-svg").count() == 0, "charts wait to be seen"
    check_markets(report, results)
    check_money(report, results)

    report.choose("grid", Line="1-2")
    flows = results.flows.query("line == '1-2' and day == '2025-06-02'").flow
    assert report.traces("grid", "Flow")["Flow"]["y"] == flows.tolist()

    report.control("events", "Search").fill("overload 2025-06-03")
    count = len(results.events.query("kind == 'overload' and day == '2025-06-03'"))
    report.control("events", "Next rows").click()
    assert f"13–24 of {count}" in report.text("events")

    arrows = report.page.locator("#conversation .message")
    assert "cfp CallForProposal × 9" in arrows.all_text_contents()
    report.choose("conversation", Player="peaker")
    said = [text.split()[0] for text in arrows.all_text_contents()]
    assert said[1:4] == ["cfp", "propose", "reject-proposal"]


def test_a_market_worked_by_hand_on_a_phone(show, cleared, tmp_path):
    """Quarter-hours at −5 €/MWh: wind sells 100 MW, hydro 20 of 50, and the town buys 120."""
    bids = [
        *(("wind", "sell", -20, 100), ("hydro", "sell", -5, 50), ("gas", "sell", 40, 70)),
        *(("town", "buy", 3000, 120), ("pump", "buy", -8, 30)),
    ]
    rows = [(*bid[:2], period, *bid[2:]) for period in range(1, 97) for bid in bids]
    report = show(cleared(tmp_path / "run", rows, period_minutes=15), width=375)
    assert "Mean price −5.00 €/MWh day-ahead Traded 2,880.0 MWh" in report.text("overview")
    assert "Sellers' surplus 36,000 €" in report.text("welfare")
    assert "Buyers' surplus 8.65 million €" in report.text("welfare")
    assert "100.0% of purchases were bid at the highest price, 3,000.00" in report.text("welfare")
    assert not {"grid", "events", "merit-order", "reserve-cost"} & set(report.sections())
    reasons = {"gas": "asks 45.00", "pump": "bids 3.00", "hydro": "at the margin: only part"}
    for player, reason in reasons.items():
        report.choose("rejections", Player=player)
        assert reason in report.table("rejections", "Steps")[0][-1]
    report.draw_all()
    assert report.page.evaluate("document.documentElement.scrollWidth") == 375


def test_odd_folders_compared(show, cleared, hybrid, tmp_path):
    short = [("A", "sell", 1, 20, 50), ("B", "buy", 1, 5, 80)]
    folders = [
        cleared(tmp_path / "no-trade", short),
        cleared(tmp_path / "asymmetric", short, pool="asymmetric"),
    ]
    with RunFolder(tmp_path / "empty", "run") as empty:
        for table, columns in COLUMNS.items():
            empty.add_rows(table, columns)
    folders.append(empty.path)
    for table in ("prices", "awards", "steps", "allocation_rules", "reserve_costs", "flows"):
        with RunFolder(tmp_path / table, "run") as lone:
            shutil.copy(hybrid / f"{table}.csv", lone.file(f"{table}.csv"))
        folders.append(lone.path)
    report = show(folders, tmp_path / "all.html")
    assert "no trade" in report.text("overview")
    assert "Nothing was traded" in report.table("rejections", "Steps")[0][-1]
    assert "welfare" not in report.sections()

    report.choose("one-run", Run="asymmetric")
    assert report.traces("curves")["Demand"]["x"] == [80, 80]
    assert "Buyers' surplus" not in report.text("welfare")
    assert "Shortfall 30.0 MWh" in report.text("overview")

    report.choose("one-run", Run="empty")
    assert report.sections()[-3:] == ["one-run", "overview", "provenance"]
    for folder in folders[3:]:
        report.choose("one-run", Run=folder.name)
        report.draw_all()
        assert report.sections()[-2] != "overview", folder.name


def test_two_runs_side_by_side(show, tmp_path):
    folders = [tmp_path / pool / "run" for pool in ("symmetric", "nodal")]
    for folder in folders:
        scenario = load_scenario("pjm-5bus", {"markets.day-ahead.pool": folder.parent.name})
        run(scenario, folder, transport="local")
    report = show(folders, tmp_path / "both.html")
    paid = [
        open_run(each).settlement.query("player == 'brighton'").amount.sum() for each in folders
    ]
    row = ["brighton", *map(shown, paid), shown(paid[1] - paid[0])]
    assert row in report.table("players-compared", "Net")
    assert list(report.traces("markets-compared")) == ["symmetric/run", "nodal/run"]
    assert ["overrides › markets.day-ahead.pool", "symmetric", "nodal"] in report.table(
        "differences", "Settings"
    )
    report.choose("one-run", Run="nodal/run")
    assert report.traces("prices", "Price by zone")["Price"]["y"] == [16.98, 26.38, 30, 39.94, 10]


def test_a_run_with_an_asymmetric_pool_has_vertical_demand(show, tmp_path):
    """The town's 120 MW take the wind's 100 at 5 €/MWh, and 20 of gas at 40."""
    day_ahead = {"type": "day-ahead", "pool": "asymmetric"}
    players = """
        player,kind,capacity,cost
        wind,generator,100,5
        gas,generator,70,40
        town,consumer,120,
    """
    write_scenario(tmp_path, {"markets": [day_ahead]}, players=players)
    run(tmp_path, tmp_path / "run", transport="local")
    report = show(tmp_path / "run")
    traces = report.traces("curves")
    assert (traces["Demand"]["x"], traces["Demand"]["y"]) == ([120, 120], [3, 42])
    assert (traces["Price"]["x"], traces["Price"]["y"]) == ([120], [40])
    assert "Demand, all bids" not in traces
    assert "This pool is asymmetric" in report.text("curves")
    assert "Sellers' surplus 3,500" in report.text("welfare")
    assert "Buyers' surplus" not in report.text("welfare")


def test_names_stay_text(show, tmp_path):
    title = "</title></script><b>{{x}}</b>"
    scenario = write_scenario(tmp_path / "scenario", {"name": title, "last_period": 2})
    quoted = ['"' + name.replace('"', '""') + '"' for name in AWKWARD[:10]]
    sellers = [f"{name},generator,{20 - at},5" for at, name in enumerate(quoted)]
    table = ["player,kind,capacity,cost", *sellers, f'"{AWKWARD[10]}",consumer,155,']
    (scenario / "players.csv").write_text("\n".join(table), encoding="utf-8")
    run(scenario, tmp_path / "run", transport="local", trace=True)
    report = show(tmp_path / "run")
    assert report.page.inner_text("h1") == title
    assert report.page.title() == f"{title} · Lonja"
    assert set(AWKWARD) <= set(report.control("players", "Player").inner_text().splitlines())

    plot = report.plot("concentration", "The largest")
    assert plot.locator(".ytick text").all_text_contents() == AWKWARD[:10]
    for at, name in enumerate(AWKWARD[:10]):
        plot.evaluate(
            "(plot, at) => Plotly.Fx.hover(plot, [{curveNumber: 0, pointNumber: at}])", at
        )
        plot.locator(".hovertext .nums", has_text=f"{name}: ").wait_for()
    report.choose("players", Player="__proto__")
    assert "Sold 32.0 MWh" in report.text("players")
    report.draw_all()
    assert report.page.locator("main b, main script, .plot svg a").count() == 0


def test_many_players_buses_and_days_are_thinned_and_searched(show, cleared, tmp_path, monkeypatch):
    monkeypatch.setattr("lonja.results.report.page.DETAIL_BYTES", 120_000)
    zones = [*AWKWARD, *(f"bus {number}" for number in range(len(AWKWARD), 300))]
    days = [f"2025-01-0{day}" for day in range(1, 5)]
    rows = [
        (f"{side}er {at}", side, period, price, 10, zone, day)
        for day, period, (at, zone) in product(days, (1, 2), enumerate(zones))
        for side, price in (("sell", at), ("buy", 500))
    ]
    report = show(cleared(tmp_path / "run", rows, ["zone", "day"]))
    assert "Traded 24,000.0 MWh" in report.text("overview")
    assert "holds the bid steps of 1 of 4 days" in report.text("curves")
    assert report.traces("prices", "Price by day")["Mean"]["y"] == [299] * 4
    assert len(report.traces("prices", "Price by zone")["Price"]["y"]) == 300

    for section, label, typed in (("players", "Player", "LER 271"), ("prices", "Zone", "<b>x")):
        report.control(section, label).fill(typed)
        report.control(section, label).press("Enter")
        report.settle()
    assert report.control("players", "Player").input_value() == "seller 271"
    assert "Sold 80.0 MWh at 299.00 €/MWh" in report.text("players")
    legend = report.plot("prices", "Price by period").locator(".legendtext")
    assert legend.all_text_contents() == ["Lowest", "Highest", "<b>x</b>"]


def test_a_replay_lies_over_the_published_prices(show, tmp_path):
    """One hourly day and one quarter-hourly, of 100 MW each; one price is 1 € out."""
    with RunFolder(tmp_path / "replay", "replay") as folder:
        for day, count, error in (("2025-09-30", 24, 0), ("2025-10-01", 96, 1)):
            for at in range(1, count + 1):
                off = error * (at == 2)
                price = (day, "day-ahead", at, "ES", at, 100, at, at, 100, 0)
                folder.add_rows("prices", COLUMNS["prices"], [price])
                folder.add_rows("published", PUBLISHED, [(day, at, "ES", at, at - off, off)])
            step = (day, "day-ahead", 1, "GAS1", "GAS1", "MI", "sell", 0, 50, 0)
            folder.add_rows("steps", COLUMNS["steps"], [step])
            removal = (day, "day-ahead", None, "GAS1", "removed-bid", "bid 7: it loses money")
            folder.add_rows("events", COLUMNS["events"], [removal])
            score = (day, "capacities", "no", count, count - error, count, error / count, error)
            folder.add_rows("comparison", COMPARISON, [score])
    report = show(folder.path)
    assert "Exact to the cent 119 of 120" in report.text("overview")
    assert "Traded 4,800.0 MWh" in report.text("overview")
    assert "removed. bid 7: it loses money" in report.table("rejections", "Steps")[0][-1]
    report.choose("replay", Day="2025-10-01")
    traces = report.traces("replay", "ES")
    assert (traces["Lonja"]["y"][:3], traces["Published"]["y"][:3]) == ([1, 2, 3], [1, 1, 3])


def test_a_study_shows_its_figures_and_targets(show, tmp_path):
    study = run_study("reserve-allocation", tmp_path / "study")
    report = show(tmp_path / "study")
    assert report.sections() == ["findings", "figures", "tables", "provenance"]
    assert report.page.locator("#figures .plot").count() == len(study.figures) > 0
    assert report.table("findings", "Published")[0][0] == study.comparison[0].quantity


def test_a_sweep_shows_means_and_intervals(show, hybrid, tmp_path):
    settings = ["days", "rule"]
    rows = [
        (days, rule, "tertiary", "price", days, days - 1, days + 2, 3)
        for days in (10, 2)
        for rule in "ab"
    ]
    with RunFolder(tmp_path / "sweep", "sweep", settings=settings) as folder:
        folder.add_rows(
            "summary", [*settings, "market", "metric", "mean", "low", "high", "runs"], rows
        )
    shutil.copytree(hybrid, folder.path / RUNS / "001-seed-1")
    report = show(folder.path)
    assert report.plot("sweep").locator(".ytitle").text_content() == "tertiary price (€/MW/h)"
    trace = report.traces("sweep")["rule = b"]
    assert (trace["x"], trace["y"]) == ([2, 10], [2, 10])
    assert (trace["error_y"]["arrayminus"], trace["error_y"]["array"]) == ([1, 1], [2, 2])
    report.choose("sweep", Against="rule")
    assert list(report.traces("sweep")) == ["days = 10", "days = 2"]
