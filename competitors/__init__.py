"""Every measure of dependence in the studies, behind one call.

``statistic(name, x, y)`` computes one, and ``METHODS`` describes them all. Importing this package
loads no numerical library: a method's code is imported when it is first used.
"""

from competitors._method import Method
from competitors._registry import METHODS, statistic

__all__ = ["METHODS", "Method", "statistic"]
