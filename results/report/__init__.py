"""The report: one page that shows a result folder, or compares several, and works offline."""

from .page import write_report

__all__ = ["write_report"]
