"""The same rows, whoever solves them."""

from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

import CoolProp.CoolProp as coolprop
import loky
import psutil
import pytest
from pandas.testing import assert_frame_equal

import mrjt
from mrjt.properties.coolprop.pairs import library_pairs
from mrjt.sweeps import cores

GRID = {
    "mixture": ["R134a", "N2:30,CH4:30,C3H8:40"],
    "inlet_pressure": 14e5,
    "inlet_temperature": [200.0, 250.0],
    "outlet_pressure": 2e5,
    "mass_flow": 5 / 3600,
    "diameter": [1e-4, 1e-3],
}


@pytest.fixture(scope="module")
def serial():
    frame = mrjt.sweep(**GRID, workers=1)
    assert list(frame.error.isna()) == [False, True] * 4
    return frame


def test_threads(serial):
    with ThreadPoolExecutor(3) as pool:
        assert_frame_equal(mrjt.sweep(**GRID, executor=pool), serial, check_exact=True)


def test_a_dask_cluster(serial):
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert_frame_equal(mrjt.sweep(**GRID, executor=client), serial, check_exact=True)


def test_a_case_that_the_executor_loses_is_recorded():
    class Broken(ThreadPoolExecutor):
        def submit(self, *work):
            future = Future()
            future.set_exception(OSError("no worker"))
            return future

    assert mrjt.sweep(**GRID, executor=Broken()).error.str.contains("lost.*no worker").all()


@pytest.fixture
def helped(monkeypatch):
    """Leaves all but the first cases to the workers."""
    submit = loky.ProcessPoolExecutor.submit

    def submit_and_wait(pool, function, *arguments):
        future = submit(pool, function, *arguments)
        if function is library_pairs:
            future.exception()
        return future

    monkeypatch.setattr(cores, "_WORTH_STARTING", 0)
    monkeypatch.setattr(loky.ProcessPoolExecutor, "submit", submit_and_wait)


def workers():
    children = psutil.Process().children()
    return [child for child in children if "LokyProcess" in " ".join(child.cmdline())]


@pytest.mark.filterwarnings("error::UserWarning")
def test_workers_give_the_same_rows_and_are_ended(serial, helped):
    counts = []
    frame = mrjt.sweep(**GRID, workers=2, on_row=lambda row: counts.append(len(workers())))
    assert_frame_equal(frame, serial, check_exact=True)
    assert (max(counts), workers()) == (2, [])


def test_ctrl_c_keeps_the_rows_and_ends_the_workers(helped):
    def interrupt(row):
        if workers():
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as stop:
        mrjt.sweep(**GRID, workers=2, on_row=interrupt)
    assert (len(stop.value.finished), workers()) == (3, [])


def test_the_cases_of_a_worker_that_dies_are_solved_here(helped):
    many = GRID | {"diameter": [1e-3] * 100, "mixture": "R134a"}

    def kill(row):
        with suppress(psutil.NoSuchProcess):  # it was killed at an earlier row
            for worker in workers():
                worker.kill()

    with pytest.warns(UserWarning, match="A worker was lost"):
        frame = mrjt.sweep(**many, workers=2, on_row=kill)
    assert_frame_equal(frame, mrjt.sweep(**many, workers=1), check_exact=True)


def test_a_pair_changed_in_coolprop_holds_for_every_row(helped):
    case = GRID | {"mixture": "CO:40,nC4H10:60", "inlet_temperature": 250.0, "diameter": [1e-3] * 4}
    pair = "106-97-8", "630-08-0", "gammaT"
    original = float(coolprop.get_mixture_binary_pair_data(*pair))
    coolprop.set_mixture_binary_pair_data(*pair, 1.1 * original)
    try:
        with pytest.warns(UserWarning, match="changed CoolProp's binary pairs"):
            frame = mrjt.sweep(**case, workers=2)
    finally:
        coolprop.set_mixture_binary_pair_data(*pair, original)
    assert frame.length_m.count() == 4
    assert frame.length_m.nunique() == 1


def test_a_pair_that_mrjt_estimates_is_no_change():
    mixture = mrjt.load_mixture("Ne:10,N2:45,CH4:45")
    assert "Ne/N2" in " ".join(mrjt.state(mixture=mixture, pressure=1e5, temperature=300).warnings)
    assert [set(pair) for pair in library_pairs([mixture.components])] == [{"N2", "CH4"}]
