"""The transmission grid. Impedances are per unit on a base of 100 MVA."""

from .concept import Concept, Name, Power

BASE_KW = 100_000


class Line(Concept, frozen=True):
    """A line or transformer between two buses. Its flow is positive from source to target.

    Without a limit it carries any flow. The turns ratio and the phase shift sit at the source.
    Only the AC check reads the resistance, and the charging and conductance of both ends together.
    """

    name: Name
    source: Name
    target: Name
    reactance: float
    limit_kw: Power | None = None
    ratio: float = 1.0
    shift_degrees: float = 0.0
    resistance: float = 0.0
    charging: float = 0.0
    conductance: float = 0.0


class Bus(Concept, frozen=True):
    """A node of the grid. Only the AC check reads more than its name.

    A slack bus supplies its island's losses. A plant may hold the voltage. The shunt is an
    admittance to earth.
    """

    name: Name
    slack: bool = False
    held_voltage_pu: float | None = None
    min_voltage_pu: float = 0.9
    max_voltage_pu: float = 1.1
    reactive_load_kvar: float = 0.0
    shunt_conductance: float = 0.0
    shunt_susceptance: float = 0.0


class Grid(Concept, frozen=True):
    """Lines and buses. A bus that a line ends at need not be listed, and then has the defaults."""

    lines: tuple[Line, ...] = ()
    buses: tuple[Bus, ...] = ()
