"""An analysis names the backends that its own points were solved on."""

import pytest

import mrjt
from mrjt.errors import BackendUnavailableError, InputError
from mrjt.properties import refprop
from mrjt.properties.backends import open_coolprop

ROWS = [[300, 295, 1.6, 0.2, 5], [280, 274, 1.6, 0.2, 5]]


@pytest.fixture
def refprop_without_argon(monkeypatch):
    def open_refprop(mixture):
        if "Ar" in mixture.mole_fractions:
            raise BackendUnavailableError("It has no argon.")
        fluid = open_coolprop(mixture)
        fluid.backend, fluid.backend_version = "refprop", "10"
        return fluid

    monkeypatch.setenv("RPPREFIX", "anywhere")
    monkeypatch.setattr(refprop, "open_refprop", open_refprop)


@pytest.mark.usefixtures("refprop_without_argon")
def test_auto_falls_back_for_the_whole_analysis_and_says_so(rig):
    argon, nitrogen = rig(ROWS, mixture="Ar"), rig(ROWS, mixture="N2")
    assert mrjt.analyze(argon).backend == "coolprop"
    pooled = mrjt.compare([nitrogen, argon])
    result = pooled.to_dict()
    assert [point["backend"] for point in result["points"]] == ["coolprop"] * 4
    assert result["backend"] == "coolprop"
    assert mrjt.analyze(nitrogen).describe_backends() == "refprop 10"
    assert sum("It has no argon" in warning for warning in pooled.warnings) == 1
    assert mrjt.calibrate(argon, fit="roughness").to_dict()["backend"] == "coolprop"
    with pytest.raises(BackendUnavailableError, match="no argon"):
        mrjt.analyze(argon, backend="refprop")


def test_an_unknown_backend_is_an_error_and_not_a_failed_point(rig):
    with pytest.raises(InputError, match="coolprop"):
        mrjt.analyze(rig(ROWS, mixture="N2"), backend="colprop")
