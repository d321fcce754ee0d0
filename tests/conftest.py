import csv
import json
import os
from typing import NamedTuple

import pytest
from hypothesis import settings

import mrjt
from mrjt.cli import main

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def licensed_refprop():
    """Hides `RPPREFIX`, since expected values are CoolProp's; gives it to tests that ask."""
    return os.environ.pop("RPPREFIX", "").strip()


@pytest.fixture(autouse=True, scope="session")
def compiled_solver():
    """Compiles first, so that the notice of it lands in no test's output."""
    mrjt.state(mixture="N2:50,CH4:50", pressure=1e5, temperature=300, backend="coolprop")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Runs `mrjt` with these arguments in this process."""

    def run(*arguments):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def rig(tmp_path):
    """Ingests rows of T in, T out, P in, P out and flow from a 1 m tube; gives the run file."""

    def make(rows, mixture="N2:25,CH4:30,C3H8:45", diameter="1 mm", flow="2 %", **more):
        folder = tmp_path / f"run{len(list(tmp_path.iterdir()))}"
        folder.mkdir()
        labels = more.get("labels") or [f"p{index}" for index in range(len(rows))]
        with (folder / "log.csv").open("w", newline="", encoding="utf-8") as file:
            table = [[label, *row] for label, row in zip(labels, rows, strict=True)]
            csv.writer(file).writerows([["Label", "Ti", "To", "Pi", "Po", "Flow"], *table])
        (folder / "rig.toml").write_text(
            f"""
            name = {json.dumps(more.get("name", "bench"))}
            simulated = true
            [tube]
            length = "1 m"
            diameter = "{diameter}"
            {more.get("tube", "")}
            [mixture]
            charge = "{mixture}"
            [channels]
            label = {{ column = "Label" }}
            inlet_temperature = {{ column = "Ti", unit = "K", uncertainty = "0.1 K" }}
            outlet_temperature = {{ column = "To", unit = "K", uncertainty = "0.1 K" }}
            inlet_pressure = {{ column = "Pi", unit = "MPa", uncertainty = "0.1 %" }}
            outlet_pressure = {{ column = "Po", unit = "MPa", uncertainty = "0.1 %" }}
            mass_flow = {{ column = "Flow", unit = "kg/h", uncertainty = "{flow}" }}
            """
        )
        mrjt.ingest(folder / "log.csv", folder / "rig.toml", folder / "run.h5")
        return folder / "run.h5"

    return make
