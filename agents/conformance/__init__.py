"""Tests someone's agent against the protocol, by playing Main, the directory and the operators."""

from .sitting import conform
from .verdicts import Verdict, write_junit

__all__ = ["Verdict", "conform", "write_junit"]
