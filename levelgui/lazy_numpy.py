"""Sparing the start of the program the parts of NumPy that it never uses."""

import importlib.util
import sys

import numpy

# SciPy copies every name of NumPy, and so loads these too. That takes a tenth of a second, more than many an analysis.
_UNUSED_PARTS = ("f2py", "testing", "polynomial")


def defer_unused_parts() -> None:
    """Call before SciPy is imported. Each part still loads by itself if anything in it is asked for."""
    for part in _UNUSED_PARTS:
        name = f"numpy.{part}"
        if name not in sys.modules and (spec := importlib.util.find_spec(name)) and spec.loader:
            spec.loader = importlib.util.LazyLoader(spec.loader)
            sys.modules[name] = module = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, part, module)
