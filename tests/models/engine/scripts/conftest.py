import textwrap

import pytest


@pytest.fixture
def write(tmp_path):
    """Writes a script into the test's folder."""

    def write(text, name="script.py", start="from brian2 import *\n"):
        (tmp_path / name).write_text(start + textwrap.dedent(text))
        return tmp_path / name

    write('equations = "dv/dt = (drive - v)/slow : 1"', "membrane.py")
    return write
