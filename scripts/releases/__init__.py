"""Published implementations as targets of lamdiff, for the scripts and benchmarks that fuzz them."""

from .release import Release
from .workshop import Workshop

__all__ = ["Release", "Workshop"]
