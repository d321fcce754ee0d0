import numpy as np
import pandas as pd
import pytest

from mrjt.experiment.ingest import ingest

RIG = """
[tube]
length = "0.5 m"
diameter = "1.14 +/- 0.01 mm"

[mixture]
charge = "N2:40,CH4:60"

[channels]
inlet_temperature = { column = "T in", unit = "K", uncertainty = "0.1 K" }
outlet_temperature = { column = "T out", unit = "K", uncertainty = "0.1 K" }
inlet_pressure = { column = "P in", unit = "MPa", uncertainty = "1 %" }
outlet_pressure = { column = "P out", unit = "MPa", uncertainty = "1 %" }
mass_flow = { column = "Flow", unit = "kg/h", uncertainty = "5 %" }
"""


class Bench:
    """A small rig and its log in a folder, for a test to alter and then ingest."""

    def __init__(self, folder):
        self.folder = folder
        self.rig = RIG
        self.log = pd.DataFrame(
            {
                "T in": [200.0, 150.0],
                "T out": [180.0, 135.0],
                "P in": [2.0, 1.5],
                "P out": [0.2, 0.15],
                "Flow": [9.0, 7.2],
            }
        )

    def set(self, key, value):
        """Replace the line that sets `key`, or remove it if `value` is None."""
        (line,) = (line for line in self.rig.splitlines() if line.startswith(f"{key} ="))
        self.rig = self.rig.replace(line, "" if value is None else f"{key} = {value}")
        return self

    def add(self, table, lines):
        """Add lines to a table, which is made if it is new. "" is the top of the file."""
        heading = f"[{table}]\n" if table else ""
        if heading not in self.rig:
            self.rig += f"\n{heading}"
        self.rig = self.rig.replace(heading, f"{heading}{lines}\n", 1)
        return self

    def as_series(self, dates=False):
        """Hold each row for 10 minutes at a row every 10 s, and give the log a clock."""
        self.log = self.log.loc[self.log.index.repeat(60)].reset_index(drop=True)
        seconds = 10 * np.arange(len(self.log))
        self.log["Time"] = np.datetime64("2026-03-04T23:45:00") + seconds if dates else seconds
        return self.add("channels", 'time = { column = "Time", unit = "s" }')

    def with_rotameter(self, lines='temperature = "300 K"\npressure = "1 atm"'):
        self.set("mass_flow", None)
        self.add("channels", 'volume_flow = { column = "Flow", unit = "m3/h" }')
        self.add("rotameter", 'calibration_gas = "N2"\ncalibration_temperature = "300 K"')
        return self.add("rotameter", f'calibration_pressure = "1 atm"\n{lines}')

    def write(self, name, table):
        table.to_csv(self.folder / name, index=False)
        return self.folder / name

    def ingest(self, output=None, logs=None, **options):
        (self.folder / "rig.toml").write_text(self.rig, encoding="utf-8")
        logs = self.write("log.csv", self.log) if logs is None else logs
        return ingest(logs, self.folder / "rig.toml", output, **options)


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)
