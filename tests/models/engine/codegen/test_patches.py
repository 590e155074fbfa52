import pytest

from cortisync.models import SimulationError
from cortisync.models.engine.codegen import replaced
from cortisync.models.engine.codegen.patches import patched

EXPECTED = {
    "network.cpp": "#define Clock_epsilon 1e-14\ncurrent = std::clock();",
    "objects.cpp": "void _write_arrays()\n{\n    everything();\n}",
    "objects.h": "namespace brian {\nclass RandomGenerator {\n};",
}


@pytest.mark.parametrize(
    "change", [("1e-14", "1e-15"), ("current", "now"), ("_write", "_save"), ("Random", "Other")]
)
def test_a_patch_that_does_not_match_is_an_error(change):
    assert "everything" not in patched(EXPECTED)["objects.cpp"]
    with pytest.raises(SimulationError, match=r"cannot find .* in the C\+\+ of Brian2"):
        patched({name: code.replace(*change) for name, code in EXPECTED.items()})


def test_what_was_replaced_comes_back_as_it_was():
    class Base:
        static = staticmethod(lambda: "static")
        inherited = 1

    class Derived(Base):
        pass

    with pytest.raises(KeyError), replaced((Base, "static", 2), (Derived, "inherited", 3)):
        raise KeyError(Base.static, Derived.inherited)
    assert Base().static() == "static"
    assert "inherited" not in vars(Derived)
    with (
        pytest.raises(SimulationError, match=r"find Base\.absent in"),
        replaced((Base, "absent", 0)),
    ):
        pass
