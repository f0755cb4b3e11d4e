"""`lonja check`: report all that is wrong with a scenario."""

from ..options import Overrides, Plugins, ScenarioSource, overrides_in


def command(
    scenario: ScenarioSource,
    overrides: Overrides = None,
    plugins: Plugins = None,
) -> None:
    """Report every fault in a scenario, without running it."""
    from ...realscen.sources import load_source
    from ...scenarios.plugins import load_plugins
    from ...scenarios.refusals import warn_of_refusals
    from ..terminal import counted, say

    load_plugins(plugins)
    loaded = load_source(scenario, overrides_in(overrides))
    warn_of_refusals(loaded)
    sizes = (
        counted(len(loaded.players), "player"),
        counted(len(loaded.plans), "unit"),
        counted(loaded.calendar.days, "day"),
    )
    say(f"{loaded.name} is ready to run: {', '.join(sizes)} from {loaded.calendar.day}.")
    say(f"Markets: {', '.join(market.name for market in loaded.markets)}")
