import pytest

from mrjt.errors import InputError


def column(*cells, heading="x"):
    return f"n;{heading}\n" + "".join(f"{n};{cell}\n" for n, cell in enumerate(cells))


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,5", "2,345"], [1.5, 2.345]),
        (["0.125", "2.345"], [0.125, 2.345]),
        (["1.234,5", "2.345"], [1234.5, 2345]),
        (["1,234,567", "2,345"], [1234567, 2345]),
        (["1\u00a0234,5", "1 234,5", "1'234,5"], [1234.5] * 3),
        (["−1,5E-3", "+2", ",5"], [-0.0015, 2, 0.5]),
        (["1,234E+3", "7"], [1234, 7]),
        (["1.5", "2,5"], [1.5, 2.5]),
        (["1.5", "n/a", "-", "", "NAN"], [1.5, None, None, None, None]),
        (["-9999", "-9000"], [-9999, -9000]),
    ],
)
def test_spellings(read, contents, cells, values):
    log = read(column(*cells))
    assert contents(log)["x"] == values
    assert log.notes == ()


@pytest.mark.parametrize(
    ("cells", "point", "comma"),
    [(["1.234", "950"], 1.234, 1234), (["1,234", "12,500"], 1234, 1.234)],
)
def test_an_ambiguous_number_is_settled_only_by_the_user(read, cells, point, comma):
    with pytest.raises(InputError, match=r"line 2 is ambiguous.*--decimal.*decimal = .*\[log\]"):
        read(column(*cells))
    assert read(column(*cells), decimal="point").column("x").values[0] == point
    assert read(column(*cells), decimal="Comma").column("x").values[0] == comma


@pytest.mark.parametrize(
    "cells", [["1,41", "1.415"], ["1,41", "1.42", "1.415"], [*range(1000), "1.000"]]
)
def test_thousands_are_never_assumed(read, cells):
    with pytest.raises(InputError, match="ambiguous"):
        read(column(*cells))


def test_commas_between_cells_imply_a_decimal_point(read, contents):
    assert contents(read("a,b\n1.234,5\n")) == {"a": [1.234], "b": [5]}
    assert contents(read('a,b\n"1,234","5,5"\n')) == {"a": [1.234], "b": [5.5]}


def test_a_setting_that_the_file_contradicts_is_refused(read):
    with pytest.raises(InputError, match=r"set to a comma, but '1\.5' on line 2"):
        read(column("1.5", "1.234"), decimal="comma")


def test_overloads_are_missing_and_counted(read, contents):
    log = read(column("-9.9E+37", "1.5", "9.91e37", "OVER", "-INF", "-9999", ""))
    assert contents(log)["x"] == [None, 1.5, None, None, None, None, None]
    assert log.column("x").missing == 6
    assert log.notes == ("'x': 5 overload markers read as missing.",)


@pytest.mark.parametrize(
    "stray", ["about 3", "1.2.3", "3-", "(3)", "10³", "12 345", "TRUE", "1_0", "3 bar", "10:00"]
)
def test_a_stray_cell_is_missing_and_named(read, contents, stray):
    log = read(column("1.5", stray, "2.5"))
    assert contents(log)["x"] == [1.5, None, 2.5]
    assert log.notes == (f"'x': {stray!r} on line 3 is not a number, and is read as missing.",)


def test_a_column_of_mostly_words_is_text_and_says_so(read, contents):
    log = read(column("1.5", "low", "high"))
    assert contents(log)["x"] == ["1.5", "low", "high"]
    assert "read as text, because of cells like 'low' on line 3" in log.notes[0]


def test_states_that_are_also_overload_words_stay_text(read, contents):
    assert contents(read(column("OPEN", "OPEN", "CLOSED")))["x"] == ["OPEN", "OPEN", "CLOSED"]


def test_units_in_the_cells(read, contents):
    assert contents(read(column("1.5 bar", "2bar")))["x [bar]"] == [1.5, 2]
    mixed = read(column("1.5 bar", "2", "3 psi", heading="x [bar]"))
    assert contents(mixed)["x [bar]"] == [1.5, 2, None]
