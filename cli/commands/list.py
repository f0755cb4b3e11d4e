"""`lonja list`: what can be named."""

from ..options import Plugins


def command(plugins: Plugins = None) -> None:
    """List the bundled scenarios, mechanisms, strategies, allocation rules and studies."""
    from ...markets.allocation import ALLOCATIONS
    from ...markets.mechanisms import MECHANISMS
    from ...ontology.sessions import NODAL
    from ...scenarios.library import SETTINGS_FILE, bundled
    from ...scenarios.plugins import load_plugins
    from ...scenarios.yaml_text import read_yaml
    from ...strategies import STRATEGIES
    from ...studies.catalogue import STUDIES
    from ..terminal import show_table

    load_plugins(plugins)
    descriptions = {
        name: read_yaml(folder / SETTINGS_FILE).data["description"]
        for name, folder in bundled().items()
    }
    registries = {
        "Mechanisms": MECHANISMS,
        "Strategies": STRATEGIES,
        "Allocation rules": ALLOCATIONS,
        "Studies": STUDIES,
    }
    sections = {"Scenarios": descriptions}
    for title, registry in registries.items():
        sections[title] = {name: registry[name].__doc__ for name in registry}
    sections["Mechanisms"][NODAL] = "A symmetric pool on the grid, with a price at every bus."
    for title, entries in sections.items():
        rows = ((name, (about or "").strip().partition("\n")[0]) for name, about in entries.items())
        show_table(title, ("name", "what it is"), rows)
