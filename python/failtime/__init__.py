"""Reliability of dynamic fault trees and block diagrams.

>>> import failtime
>>> pumps = failtime.load(failtime.MODELS / "teaching/pumps.dft")
>>> pumps.unreliability([100, 1000])
"""

from pathlib import Path

from . import _native
from ._arguments import Limits
from ._messages import Error, InputError, InternalError, LimitError, Message, ModelWarning
from ._model import Model, equiv, load, loads, plot, report
from ._pictures import Picture, Report
from ._results import (
    Comparison,
    Counterexample,
    Curve,
    CutSet,
    CutSets,
    Evaluation,
    Importance,
    LongRun,
    Quantity,
    Ranking,
)

__version__ = _native.version()
MODELS = Path(__file__).parent / "models"
"""The folder of the ready models."""

__all__ = [
    "MODELS",
    "Comparison",
    "Counterexample",
    "Curve",
    "CutSet",
    "CutSets",
    "Error",
    "Evaluation",
    "Importance",
    "InputError",
    "InternalError",
    "LimitError",
    "Limits",
    "LongRun",
    "Message",
    "Model",
    "ModelWarning",
    "Picture",
    "Quantity",
    "Ranking",
    "Report",
    "equiv",
    "load",
    "loads",
    "plot",
    "report",
]
