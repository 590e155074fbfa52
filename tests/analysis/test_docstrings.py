"""The worked examples in the docstrings are true."""

import doctest
import importlib
import pkgutil

import pytest

from cortisync import analysis


@pytest.mark.parametrize("name", [info.name for info in pkgutil.iter_modules(analysis.__path__)])
def test_docstring_examples(name):
    module = importlib.import_module(f"cortisync.analysis.{name}")
    assert doctest.testmod(module).failed == 0
