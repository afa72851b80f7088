"""Leveling network analysis.

The public interface is the command line (docs/command-line.md). Every module here is internal.
"""

__version__ = "0.1.0"
