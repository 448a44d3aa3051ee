"""Chooses the cheapest links that keep a network connected through failures."""

from ._augmentation import k_edge_augmentation
from ._declared import BatchOptions, Options, Record, Summary
from ._native import Error, OptionError, __version__
from ._result import Result
from ._running import Check, audit, batch, report, solve, verify

__all__ = [
    "BatchOptions",
    "Check",
    "Error",
    "OptionError",
    "Options",
    "Record",
    "Result",
    "Summary",
    "__version__",
    "audit",
    "batch",
    "k_edge_augmentation",
    "report",
    "solve",
    "verify",
]
