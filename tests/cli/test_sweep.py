"""`mrjt sweep`."""

import signal
import subprocess
import sys
import time
from contextlib import suppress

import pandas as pd
import pytest

from mrjt.sweeps.journal import Journal

INLET = ["--mixture", "R134a", "--subcooling", "10K", "--outlet-pressure", "1.5bar"]
DUTY = [*INLET, "--mass-flow", "5kg/h"]
TUBE = [*DUTY, "--inlet-pressure", "14bar"]


def test_ranges_lists_and_repeats_agree_with_predict_length(cli, tmp_path):
    grid = ["--inlet-pressure", "8bar:1.4MPa:3", "--diameter", "0.1mm,0.7mm", "--diameter", "0.8mm"]
    files = ["--csv", tmp_path / "out.csv", "--plot", tmp_path / "out.svg"]
    result = cli("sweep", *DUTY, *grid, *files, "--json").json
    single = cli("predict-length", *TUBE, "--diameter", "0.8mm", "--json").json
    assert (result["solved"], result["failed"], result["backend"]) == (6, 3, "coolprop")
    assert [case["inlet_pressure_Pa"] for case in result["cases"][::3]] == [8e5, 11e5, 14e5]
    assert result["cases"][0]["length_m"] is None
    assert result["cases"][-1]["length_m"] == pytest.approx(single["length_m"], rel=1e-9)
    saved = pd.read_csv(tmp_path / "out.csv")
    assert saved.length_m[8] == pytest.approx(single["length_m"], rel=1e-9)
    assert "3 of 9 cases failed" in (tmp_path / "out.svg").read_text()


def test_a_table_keeps_its_text_as_text_and_names_a_near_miss(cli, tmp_path):
    cases = tmp_path / "cases.csv"
    cases.write_text("Note,Offset,Bore (mm),Roughnes\n=1+1,-5,0.8,1\nb,2,wide,1\n")
    outcome = cli("sweep", *TUBE, "--cases", cases, "-o", tmp_path / "out.csv")
    saved = pd.read_csv(tmp_path / "out.csv")
    assert outcome.status == 0
    assert "1 solved, 1 failed" in outcome.out
    assert "Did you mean 'roughness'" in outcome.err
    assert (list(saved.Note), list(saved.Offset)) == (["'=1+1", "b"], [-5, 2])
    assert "'wide'" in saved.error[1]


def test_a_table_in_another_code_page_is_flagged_until_that_is_named(cli, tmp_path):
    (tmp_path / "cases.csv").write_text("Note,Bore (mm)\nжилы,0.8\n", encoding="cp1251")
    arguments = ["sweep", *TUBE, "--cases", tmp_path / "cases.csv", "--json"]
    assert "read as Windows-1252" in cli(*arguments).json["warnings"][0]
    named = cli(*arguments, "--encoding", "cp1251").json
    assert (named["cases"][0]["Note"], named["warnings"]) == ("жилы", [])
    for wrong, message in (("utf-8", "not text in utf-8"), ("hex", "'hex' is not an encoding")):
        outcome = cli(*arguments, "--encoding", wrong)
        assert (outcome.status, message in outcome.err) == (2, True)


@pytest.mark.parametrize(
    ("text", "encoding", "cause"),
    [
        ("Bore (mm),Inlet temperature (°C)\n0.8,40\n", "cp932", "with --encoding"),
        ("Bore (mm),Inlet temperature (°C)\n0.8,40\n", "gbk", "read as Windows-1252"),
        ("Inlet temperature (°C)\n40\n", "gbk", "read as Windows-1252"),
    ],
)
def test_a_table_that_its_code_page_spoils_is_refused_for_that(
    cli, tmp_path, text, encoding, cause
):
    (tmp_path / "cases.csv").write_text(text, encoding=encoding)
    arguments = ["sweep", "--cases", tmp_path / "cases.csv", "--mixture", "R134a", "--json"]
    arguments += ["--inlet-pressure", "14bar", "--outlet-pressure", "1.5bar"]
    arguments += ["--mass-flow", "5kg/h", *([] if "Bore" in text else ["--diameter", "0.8mm"])]
    refused = cli(*arguments)
    assert refused.status == 2
    assert cause in refused.err
    (case,) = cli(*arguments, "--encoding", encoding).json["cases"]
    assert (case["inlet_temperature_K"], case["error"]) == (pytest.approx(313.15), None)


def test_the_table_of_cases_is_never_overwritten(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cases.csv").write_text("diameter\n0.8mm\n")
    outcome = cli("sweep", *TUBE, "--cases", "cases.csv", "-o", tmp_path / "cases.csv")
    assert outcome.status == 2
    assert (tmp_path / "cases.csv").read_text() == "diameter\n0.8mm\n"


@pytest.mark.parametrize(
    ("diameter", "message"),
    [
        ("0.6,0.7mm", "--diameter: '0.6' has no unit"),
        ("0.6mm:0.9mm", "FIRST:LAST:COUNT"),
        ("0.6mm:0.9mm:0.1mm", "FIRST:LAST:COUNT"),
        ("0.6mm:0.9mm:99999999999", "limit"),
        ("2m,3m", "not a tube's bore"),
    ],
)
def test_bad_input_exits_2_and_leaves_an_earlier_file(cli, tmp_path, diameter, message):
    (tmp_path / "out.csv").write_text("earlier")
    outcome = cli("sweep", *TUBE, "--diameter", diameter, "-o", tmp_path / "out.csv")
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
    assert (tmp_path / "out.csv").read_text() == "earlier"


def test_no_solution_at_all_exits_3(cli):
    outcome = cli("sweep", *TUBE, "--diameter", "0.1mm,0.12mm")
    assert outcome.status == 3
    assert "No case was solved" in outcome.err


def test_ctrl_c_keeps_the_finished_cases(cli, tmp_path, monkeypatch, request):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    add = Journal.add

    def add_then_interrupt(journal, row):
        add(journal, row)
        if row["case"] == 2:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Journal, "add", add_then_interrupt)
    outcome = cli("sweep", *TUBE, "--diameter", "0.7mm:1mm:4", "-o", tmp_path / "out.csv")
    assert outcome.status == 130
    assert "Interrupted after 2 of 4" in outcome.err
    assert list(pd.read_csv(tmp_path / "out.csv").diameter_m) == [7e-4, 8e-4]


def test_a_killed_script_keeps_its_cases_and_leaves_no_worker(tmp_path):
    psutil = pytest.importorskip("psutil")
    out, script = tmp_path / "out.csv", tmp_path / "unguarded.py"
    script.write_text("from mrjt.cli import main\nmain()\n")
    arguments = ["sweep", *TUBE, "--diameter", "0.7mm:1mm:20000", "--workers", "2", "-o", out]
    with subprocess.Popen([sys.executable, script, *arguments]) as process:
        try:
            helpers = []
            while not any("LokyProcess" in " ".join(h.cmdline()) for h in helpers):
                assert process.poll() is None
                time.sleep(0.5)
                helpers = psutil.Process(process.pid).children(recursive=True)
        finally:
            process.kill()
    assert pd.read_csv(out).length_m[:2].gt(0).all()
    for helper in helpers:
        deadline = time.monotonic() + 60
        with suppress(psutil.NoSuchProcess):
            while helper.status() != psutil.STATUS_ZOMBIE:
                assert time.monotonic() < deadline, "A helper outlived the sweep."
                time.sleep(0.05)
