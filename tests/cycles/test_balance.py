"""Operating points against their own equations on CoolProp, and against Corberan's trends."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import mrjt

SYSTEMS = Path(__file__).parents[2] / "systems"
R22, COOLER = (SYSTEMS / name / "system.toml" for name in ("r22-air-conditioner", "jt-cooler"))
BY_SUBCOOLING = {"charge": None, "condenser.subcooling": "3 K"}


@cache
def r22(*changes):
    return mrjt.balance(R22, changes=dict(changes))


def conductance(result, start, end, air):
    """The UA that this heat needs, summed over many small steps of enthalpy."""
    a, b = result.states[start], result.states[end]
    edges = np.linspace(a.enthalpy, b.enthalpy, 2001)
    temperatures = PropsSI("T", "P", a.pressure, "H", (edges[1:] + edges[:-1]) / 2, "R22")
    return result.mass_flow * (np.diff(edges) / (air - temperatures)).sum()


@pytest.mark.parametrize("length", ["1 m", "0.6 m"])
def test_every_component_obeys_its_own_equation(length):
    result = r22(("tube.length", length))
    suction, discharge, liquid, _ = result.states.values()
    entropy = PropsSI("S", "P", suction.pressure, "H", suction.enthalpy, "R22")
    ideal = PropsSI("H", "P", discharge.pressure, "S", entropy, "R22") - suction.enthalpy
    assert result.mass_flow == pytest.approx(12e-6 * 2900 / 60 * 0.9 * suction.density)
    assert result.compressor_power == pytest.approx(result.mass_flow * ideal / 0.7, rel=1e-6)
    assert result.tube.mass_flow == pytest.approx(result.mass_flow, rel=1e-4)
    assert result.tube.inlet.enthalpy == pytest.approx(liquid.enthalpy)
    assert result.capacity + result.compressor_power == pytest.approx(
        result.heat_rejected, rel=1e-6
    )
    assert conductance(result, "tube_outlet", "suction", 296.15) == pytest.approx(120, rel=0.01)
    assert conductance(result, "discharge", "tube_inlet", 308.15) == pytest.approx(500, rel=0.01)
    assert result.charge == pytest.approx(0.26, rel=1e-4)
    assert any("floods" in warning for warning in result.warnings) == (length == "0.6 m")


@pytest.mark.parametrize("correlation", [None, "ashrae"])
def test_corberans_trends(correlation):
    def trend(key, values, *names):
        results = [r22(("tube.correlation", correlation), (key, value)) for value in values]
        steps = np.diff([[getattr(result, name) for name in names] for result in results], axis=0)
        assert (np.sign(steps) == np.sign(steps[0])).all()
        return np.sign(steps[0]).tolist()

    assert trend("tube.length", ["0.9 m", "1.2 m", "1.6 m"], "mass_flow", "superheat") == [-1, 1]
    assert trend("evaporator.air_temperature", ["19 C", "23 C", "27 C"], "capacity", "cop") == [
        1,
        1,
    ]
    outdoors = ["31 C", "35 C", "40 C"]
    assert trend("condenser.air_temperature", outdoors, "capacity", "cop") == [-1, -1]


def test_the_model_and_ashrae_are_close_at_two_kilowatts():
    model, ashrae = r22(("tube.length", "1 m")), r22(("tube.correlation", "ashrae"))
    assert model.capacity == pytest.approx(2000, rel=0.05)
    assert (ashrae.mass_flow, ashrae.cop) == pytest.approx((model.mass_flow, model.cop), rel=0.05)


@pytest.mark.parametrize("closure", [{}, BY_SUBCOOLING])
def test_the_shortest_tube_is_where_superheat_ends(closure):
    shortest = r22(*closure.items()).shortest_length
    shorter, longer = (
        r22(*closure.items(), ("tube.length", f"{share * shortest} m")) for share in (0.99, 1.01)
    )
    assert shorter.superheat == 0 and shorter.states["suction"].quality < 1
    assert 0 < longer.superheat < 3


def test_a_subcooling_and_its_charge_give_the_same_point():
    given = r22(*BY_SUBCOOLING.items())
    charged = r22(("charge", f"{given.charge} kg"))
    assert (charged.subcooling, charged.capacity) == pytest.approx((3, given.capacity), rel=1e-3)


def test_a_condenser_colder_than_the_room_starves_the_evaporator():
    result = r22(*BY_SUBCOOLING.items(), ("condenser.air_temperature", "-10 C"))
    assert result.superheat > 30 and result.shortest_length is None
    assert result.tube.mass_flow == pytest.approx(result.mass_flow, rel=1e-4)


def test_a_zeotrope_balances():
    result = r22(*BY_SUBCOOLING.items(), ("mixture", "R407C"), ("tube.preset", "default"))
    assert result.tube.mass_flow == pytest.approx(result.mass_flow, rel=1e-4)
    assert result.capacity + result.compressor_power == pytest.approx(
        result.heat_rejected, rel=1e-6
    )


def test_a_condenser_that_is_too_small():
    with pytest.raises(mrjt.NoSolutionError, match="cannot shed the heat"):
        r22(("condenser.conductance", "20 W/K"))


def test_a_cooler_settles_where_the_flows_are_equal():
    result = mrjt.balance(COOLER)
    cycle = mrjt.cooler(
        mixture=result.tube.mixture,
        high_pressure=result.high_pressure,
        low_pressure=2e5,
        cold=100,
        warm=300,
        approach=2,
        load=result.cooling,
        bores=[0.3e-3],
    )
    assert cycle.mass_flow == pytest.approx(result.mass_flow)
    assert cycle.selection.tubes[0].length == pytest.approx(2, rel=1e-3)


def test_a_nitrogen_cooler_against_coolprop_and_a_longer_tube():
    result, longer = (
        mrjt.balance(COOLER, changes={"mixture": "N2", "tube.length": x}) for x in ("2 m", "3 m")
    )
    density, entropy = (PropsSI(key, "P", 2e5, "T", 300, "N2") for key in "DS")
    swelling = PropsSI("D", "P", result.high_pressure, "S", entropy, "N2") / density
    swept = 2e-6 * 2900 / 60 * 0.85 * (1 - 0.03 * (swelling - 1))
    assert result.mass_flow == pytest.approx(swept * density)
    assert result.tube.mass_flow == pytest.approx(result.mass_flow, rel=1e-4)
    assert longer.high_pressure > result.high_pressure and longer.mass_flow < result.mass_flow


def test_a_tube_too_open_for_the_cold_end():
    with pytest.raises(mrjt.NoSolutionError, match=r"settle at.*cannot reach 100 K"):
        mrjt.balance(COOLER, changes={"mixture": "N2", "tube.diameter": "1 mm"})


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"tube.lenght": "1 m"}, "Did you mean 'length'"),
        ({"compressor.speed": 2900}, "compressor.speed: '2900' has no unit"),
        ({"compressor.speed": "300 rad/s"}, "not a unit of shaft speed"),
        ({"compressor.isentropic_efficiency": 70}, "from 0 to 1"),
        ({"condenser.subcooling": "5 K"}, "exactly one of the charge and the subcooling"),
        ({"condenser.volume": None}, "needs the volume"),
        ({"tube.friction": "moody"}, "Unknown friction law"),
        ({"cooler.cold": "100 K"}, "needs either"),
    ],
)
def test_mistakes_name_themselves(changes, words):
    with pytest.raises(mrjt.InputError, match=words):
        mrjt.balance(R22, changes=changes)


@pytest.mark.parametrize("key", ["recuperator.high_volume", "recuperator.low_volume"])
def test_a_cold_volume_is_said_to_be_unused_without_a_charge(key):
    machine = {
        "mixture": "CH4:45,C2H6:20,C3H8:35",
        "cooler": {"cold": "160 K", "warm": "300 K", "low_pressure": "2.5 bar"},
        "compressor": {"displacement": "5 cm3", "speed": "2900 rpm", "stages": 3},
        "tube": {"length": "2 m", "diameter": "0.7 mm"},
    }
    efficiencies = {
        "compressor.volumetric_efficiency": 0.85,
        "compressor.isentropic_efficiency": 0.7,
    }
    result = mrjt.balance(machine, changes=efficiencies | {key: "20 mL"})
    assert "no hold-up is counted" in " ".join(result.warnings)
