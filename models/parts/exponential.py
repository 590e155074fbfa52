"""`exp` as a Brian2 function that C++ compilers can vectorise.

With the C library's `exp`, the two sigmoids of each node would take half of every step.
"""

from importlib.resources import files

import numpy as np
from brian2 import Function

vector_exp = Function(np.exp, arg_units=[1], return_unit=1)
vector_exp.implementations.add_implementation("numpy", np.exp)
vector_exp.implementations.add_implementation("cython", None, name="exp")
vector_exp.implementations.add_implementation(
    "cpp", (files(__package__) / "vector_exp.cpp").read_text(encoding="utf-8"), name="vector_exp"
)
