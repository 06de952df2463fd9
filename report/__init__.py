"""The HTML report of a run."""

from transitplan.report.page import render

__all__ = ["render"]
