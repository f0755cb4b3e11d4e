"""Where each field lies in a line of CAB and DET: first and last position, counted from 1."""

# Each pair has the layout until 18 March 2025, then the one since.
CAB_LAYOUTS = (
    {
        "bid": (1, 7),
        "version": (8, 10),
        "unit": (11, 17),
        "name": (18, 47),
        "side": (48, 48),
        "gradient up": (85, 91),
        "gradient down": (92, 98),
        "fixed term": (99, 115),
        "variable term": (116, 132),
        "maximum power": (133, 139),
        "start-up gradient": (140, 146),
        "shut-down gradient": (147, 153),
        "zone": (154, 155),
        "time of entry": (156, 169),
    },
    {
        "bid": (1, 10),
        "version": (11, 15),
        "unit": (16, 22),
        "name": (23, 52),
        "side": (53, 53),
        "fixed term": (55, 71),
        "maximum power": (72, 78),
        "zone": (79, 80),
        "time of entry": (81, 94),
    },
)
DET_LAYOUTS = (
    {
        "bid": (1, 7),
        "version": (8, 10),
        "period": (11, 12),
        "step": (13, 14),
        "price": (32, 48),
        "quantity": (49, 55),
        "divisible": (56, 56),
        "removable": (57, 57),
    },
    {
        "bid": (1, 10),
        "version": (11, 15),
        "period": (16, 18),
        "block": (19, 20),
        "step": (21, 22),
        "exclusive group": (23, 24),
        "price": (25, 41),
        "quantity": (42, 48),
        "minimum volume": (49, 55),
        "minimum ratio": (56, 60),
    },
)
