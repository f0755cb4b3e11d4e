"""Random numbers that depend on the seed and on who draws them for what, and on nothing else."""

import hashlib
import json

import numpy as np


def generator_for(seed: int, *purpose: object) -> np.random.Generator:
    """A generator that is the same on every machine, whatever was drawn before."""
    digest = hashlib.sha256(json.dumps([seed, *purpose], default=str).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest[:16]))
