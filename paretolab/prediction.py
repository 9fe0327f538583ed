"""A released import path. The code is in ``planning/prediction.py``."""

from .planning import predict_failure

__all__ = ["predict_failure"]
