import shlex

import pytest

NAMES = ["parmar-atrey-2020", "simulated-cooldown", "simulated-rig-day"]


def test_without_a_name_the_experiments_are_listed(cli):
    assert list(cli("example", "--json").json["experiments"]) == NAMES
    assert all(name in cli("example").out for name in NAMES)


@pytest.mark.parametrize("name", NAMES)
def test_the_command_that_it_suggests_works(cli, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    suggested = shlex.split(cli("example", name).out.splitlines()[-1])
    assert cli(*suggested[1:]).status == 0
    assert {"README.md", "rig.toml", "run.h5"} < {path.name for path in (tmp_path / name).iterdir()}


def test_no_file_is_replaced(cli, tmp_path):
    (tmp_path / "rig.toml").write_text("mine")
    outcome = cli("example", NAMES[0], tmp_path)
    assert outcome.status == 2
    assert "nothing was copied" in outcome.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    assert cli("example", NAMES[0], tmp_path / "rig.toml").status == 2


def test_a_mistyped_name_gets_the_nearest(cli):
    assert "Did you mean 'parmar-atrey-2020'?" in cli("example", "parmar-atrey").err
