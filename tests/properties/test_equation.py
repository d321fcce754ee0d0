"""The compiled equation against CoolProp's own evaluation, and its slopes against differences."""

import json
from pathlib import Path

import CoolProp.CoolProp as coolprop
import numpy as np
import pytest
from coolprop_reference import coolprop_state

import mrjt
from mrjt.properties.components import GAS_CONSTANT
from mrjt.properties.coolprop import pairs
from mrjt.properties.coolprop.coefficients import equation_of
from mrjt.properties.coolprop.pairs import interactions

FLUIDS = [f for f in coolprop.FluidsList() if coolprop.get_fluid_param_string(f, "pure") == "true"]
FUNCTIONS = json.loads(Path(pairs.__file__).with_name("departures.json").read_text())
STATES = (1.3, 0.1), (1.1, 1.2), (0.7, 0.01), (0.7, 2.6), (0.98, 0.95)  # reduced T and density


def agree(components, pairs, fractions, state=None):
    eos, state = equation_of(components, pairs), state or coolprop_state(components, pairs)
    state.set_mole_fractions(fractions)
    for reduced_temperature, reduced_density in STATES:
        t, density = (
            reduced_temperature * state.T_reducing(),
            reduced_density * state.rhomolar_reducing(),
        )
        state.update(coolprop.DmolarT_INPUTS, density, t)
        ours, energy = eos.evaluate(t, density, fractions), GAS_CONSTANT * t
        assert ours.pressure == pytest.approx(state.p(), rel=1e-9, abs=1e-10 * density * energy)
        assert ours.enthalpy == pytest.approx(state.hmolar(), rel=1e-9, abs=1e-9 * energy)
        assert ours.entropy == pytest.approx(state.smolar(), rel=1e-9, abs=1e-9 * GAS_CONSTANT)
        assert ours.log_fugacities == pytest.approx(np.log(np.abs(state.fugacities())), abs=1e-9)
        assert ours.heat_capacity == pytest.approx(state.cpmolar(), rel=1e-7)


def test_every_fluid():
    for name in FLUIDS:
        mixture = mrjt.load_mixture({name: 0.9, "N2" if name == "Argon" else "Ar": 0.1})
        agree(mixture.components, interactions(mixture, stock=True), [0.9, 0.1])


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_departure_function(name):
    mixture = mrjt.load_mixture("N2:40,C2H6:60")
    (pair,) = interactions(mixture)
    state = coolprop_state(mixture.components, [pair])
    state.set_binary_interaction_string(0, 1, "function", name)
    agree(mixture.components, (pair._replace(function=name),), [0.4, 0.6], state)


def test_every_pair_of_coolprops_has_its_function_here():
    for pair in coolprop.get_global_param_string("mixture_binary_pairs_list").split(","):
        if float(coolprop.get_mixture_binary_pair_data(*pair.split("&"), "F")):
            name = coolprop.get_mixture_binary_pair_data(*pair.split("&"), "function")
            assert any(name in (key, *f["aliases"]) for key, f in FUNCTIONS.items())


@pytest.mark.parametrize(
    "name", ["parmar-atrey-mix2", "R407C", "He:20,Ne:20,Ar:20,CO2:30,water:10"]
)
def test_many_components_with_the_corrected_pairs(name):
    mixture = mrjt.load_mixture(name)
    agree(mixture.components, interactions(mixture), list(mixture.fractions))


@pytest.mark.parametrize("name", ["parmar-atrey-mix2", "CO2:50,ammonia:20,R125:20,methanol:10"])
@pytest.mark.parametrize(("temperature", "density"), [(330, 9e3), (250, 14e3), (300, 100)])
def test_the_slopes_are_those_of_the_values(name, temperature, density):
    mixture = mrjt.load_mixture(name)
    eos = equation_of(mixture.components, interactions(mixture))

    def at(logs):
        densities = np.exp(logs[1:])
        return eos.evaluate(np.exp(logs[0]), densities.sum(), densities / densities.sum())

    logs = np.log([temperature, *density * np.array(mixture.fractions)])
    moved = [(at(logs + step), at(logs - step)) for step in 1e-6 * np.eye(len(logs))]
    for value, slopes in (
        ("pressure", "pressure"),
        ("enthalpy", "enthalpy"),
        ("log_fugacities", "fugacity"),
    ):
        differences = np.array([(getattr(a, value) - getattr(b, value)) / 2e-6 for a, b in moved]).T
        found = getattr(at(logs), f"{slopes}_slopes")
        assert found == pytest.approx(differences, abs=1e-7 * abs(differences).max())
