"""What mrjt loads, compiles and leaves behind, each seen in a process of its own."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import pytest

import mrjt
from mrjt.properties import open_fluid
from mrjt.properties.equation import compiler

DESIGN = (
    "predict-length --inlet-pressure 1.41MPa --inlet-temperature 149.6K --outlet-pressure 0.15MPa "
    "--mass-flow 10.5kg/h --diameter 1.14mm --json --mixture"
)


def python(*arguments):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@pytest.mark.parametrize("mixture", ["parmar-atrey-mix2-150k", "CH4"])
def test_the_commands_quick_start_changes_no_result(cli, mixture):
    arguments = [*DESIGN.split(), mixture]
    assert json.loads(python("-m", "mrjt", *arguments)) == cli(*arguments).json


def test_only_a_mixture_loads_numba_and_it_finds_everything_compiled(tmp_path):
    (tmp_path / "log.csv").write_text("Time,T\n1,2\n2,3\n")
    program = f"""
import sys
from mrjt.cli import main
main({[*DESIGN.split(), "CH4"]}), main(["inspect", {str(tmp_path / "log.csv")!r}])
assert "numba" not in sys.modules
import mrjt, numba.core.event
with numba.core.event.install_recorder("numba:compile") as compiled:
    mrjt.cooler(mixture="N2:35,CH4:25,C3H8:40", high_pressure=2000000, low_pressure=200000,
                cold=105, warm=300, load=5)
    mrjt.state(mixture="N2:75,CH4:25", pressure=3477000, temperature=138)
    mrjt.state(mixture="R410A", pressure=1000000, quality=1)
assert not compiled.buffer
"""
    python("-c", program)


def test_coolprops_tables_are_left_alone_and_a_users_changes_count():
    program = """
import CoolProp.CoolProp as coolprop, mrjt
def state(mixture):
    return mrjt.state(mixture=mixture, pressure=2e6, temperature=100)
pairs = coolprop.get_global_param_string("mixture_binary_pairs_list")
estimated, usual = state("Ne:50,N2:50"), state("CH4:50,C3H8:50")
assert pairs == coolprop.get_global_param_string("mixture_binary_pairs_list")
coolprop.apply_simple_mixing_rule("7440-01-9", "7727-37-9", "Lorentz-Berthelot")
theirs = state("Ne:50,N2:50")
assert abs(theirs.quality - estimated.quality) > 1e-3 and "Ne/N2" in theirs.warnings[0]
coolprop.set_mixture_binary_pair_data("74-82-8", "74-98-6", "gammaV", 1.1)
one, other = state("CH4:50,C3H8:50"), state("C3H8:50,CH4:50")
assert abs(one.density / usual.density - 1) > 0.01 and abs(one.density / other.density - 1) < 1e-9
"""
    python("-c", program)


def test_a_start_from_a_neighbour_or_in_another_thread_changes_no_state():
    fluid = open_fluid(mrjt.load_mixture("parmar-atrey-mix2"), "coolprop")
    temperatures = range(92, 300, 3)
    with ThreadPoolExecutor(4) as pool:
        afresh = list(pool.map(lambda t: fluid.at_temperature(7e5, t), temperatures))
    for near, state in pairwise(afresh):
        found = fluid.at_temperature(7e5, state.temperature, near)
        assert found.kinds == state.kinds
        assert found.enthalpy == pytest.approx(state.enthalpy, abs=1e-2)


def test_compiling_is_announced_once_and_kept_where_it_can_be(tmp_path, monkeypatch, capsys):
    (tmp_path / "file").touch()  # no folder can be made inside it
    monkeypatch.setattr(compiler, "_places", lambda: [tmp_path / "file", tmp_path / "cache"])
    monkeypatch.setattr(compiler, "_folder", compiler._folder.__wrapped__)

    def start(_):
        with compiler.compiling() as needed:
            return needed

    with ThreadPoolExecutor(3) as pool:
        assert sum(pool.map(start, range(3))) == 1
    assert capsys.readouterr().err.count("compiling") == 1
    assert len(list((tmp_path / "cache").glob("*/complete"))) == 1
