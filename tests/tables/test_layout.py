"""Finding the table: titles, units, repeated headers, footers and damaged lines."""

import pytest

from mrjt.errors import InputError

DATA = "150.5,1.41\n151.5,1.42\n152.5,1.43\n"
TABLE = "T [K],P [MPa]\n" + DATA
EXPECTED = {"T [K]": [150.5, 151.5, 152.5], "P [MPa]": [1.41, 1.42, 1.43]}
LOGGED = "Time,T,P\n" + "".join(f"2024-01-21 10:00:0{i},15{i}.25,1.4{i}\n" for i in range(6))


@pytest.mark.parametrize(
    "text",
    [
        "Cool-down, second try\n\n" + TABLE,
        "Operator:,Ada\nInterval:,5\nChannels,2\n,\n" + TABLE,
        "sep=,\n" + TABLE,
        "# made by the rig\n# T [K],P [MPa]\n" + DATA,
        "T,P\nK,MPa\n" + DATA,
        "Title,\nT,P\n\n[K],(MPa)\n" + DATA,
        "T,P\nK,MPa\nAvg,Smp\n" + DATA,
        "Inlet,Inlet\n" + TABLE,
        "T (K),P（MPa）\n" + DATA,  # noqa: RUF001
        '"T, K",P / MPa\n' + DATA,
        "T/K,P MPa\n" + DATA,
        TABLE.replace("\n", ",,\n") + ",,,\n",
        TABLE.replace("\n", "\r\r\n"),
        TABLE.replace(",", " , "),
        TABLE.replace(",", "   "),
        TABLE.replace(",", "|"),
        TABLE.replace("151.5", "T [K],P [MPa]\n151.5"),
        TABLE.replace("151.5", "# valve opened, 2 turns\npaused\n151.5"),
        TABLE + "\nMin,150.5,\nMean,151.5\nMax,152.5\nEnd of export",
        TABLE + "Rows:,3\n",
        TABLE + "\0\0\0\0",
        TABLE.rstrip(),
    ],
)
def test_the_table_is_found_in_whatever_surrounds_it(read, contents, text):
    assert contents(read(text)) == EXPECTED


def test_skipped_lines_are_named(read):
    log = read("Title\n" + TABLE + TABLE + "paused\n" + DATA + "Total,9\n")
    assert log.rows == 9
    assert log.notes == (
        "Skipped line 1: text above the table.",
        "Skipped line 6: a repeat of the header.",
        "Skipped line 10: text without readings.",
        "Skipped line 14: a footer.",
    )


def test_a_typed_table_keeps_its_labels_and_sparse_columns(read, contents):
    log = read("Point,T [K],P,Note,N2,CH4\n3.1,150,1.4,,,\n3.10,160,1.5,iced,20,80\nmax,170,2\n")
    assert contents(log) == {
        "Point": ["3.1", "3.10", "max"],
        "T [K]": [150, 160, 170],
        "P": [1.4, 1.5, 2],
        "Note": ["", "iced", ""],
        "N2": [None, 20, None],
        "CH4": [None, 80, None],
    }
    assert [column.missing for column in log.columns] == [0, 0, 0, 2, 2, 2]


def test_a_single_point_is_a_table(read, contents):
    assert contents(read("Sample,T,P\n1a,150,1.4")) == {"Sample": ["1a"], "T": [150], "P": [1.4]}


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("T (inlet),T[2]", ["T (inlet)", "T[2]"]),
        ("P (bar(g)),P [psig]", ["P [bar(g)]", "P [psig]"]),
        ("T in,T/C 1", ["T in", "T/C 1"]),
        ("T,T", ["T", "T #2"]),
        ("T,", ["T", "Column 2"]),
        ("Inlet,Outlet\nT,T", ["Inlet T", "Outlet T"]),
        ("Time,101", ["Time", "101"]),
        ("x (N2),V (m3/h)", ["x (N2)", "V [m3/h]"]),
        ("Operator,Ada\nN2,H2", ["N2", "H2"]),
        ("m,F", ["m", "F"]),
        ("", ["Column 1", "Column 2"]),
    ],
)
def test_names(read, contents, header, names):
    assert list(contents(read(f"{header}\n{DATA}"))) == names


def test_numbered_channels_between_details_and_units(read, contents):
    log = read("Operator,Ada,Lab\nTime,101,102\ns,C,C\n0,1,2\n")
    assert contents(log) == {"Time [s]": [0], "101 [C]": [1], "102 [C]": [2]}


def test_units_that_disagree_are_not_used(read):
    log = read("T [K],P [MPa]\nK,bar\n" + DATA)
    assert [column.unit for column in log.columns] == ["K", ""]
    assert "both 'MPa' and 'bar'" in log.notes[0]


def test_numbered_channels_are_not_taken_for_data_when_the_header_repeats(read, contents):
    log = read("Time,1,2,\n10:00:00,5.5,6.5,\nTime,1,2,\n10:00:01,7.5,8.5,\n")
    assert contents(log)["2"] == [6.5, 8.5]


@pytest.mark.parametrize("second", ["P [MPa],T [K]", "T [K],P [bar]", "T [K],P [MPa]\nC,bar"])
def test_a_second_table_with_other_columns_is_refused(read, second):
    with pytest.raises(InputError, match=r"line [56] starts a table with other columns"):
        read(f"{TABLE}{second}\n{DATA}")


@pytest.mark.parametrize("cut", range(1, 31))
def test_a_last_line_cut_anywhere_gives_no_wrong_value(read, contents, cut):
    log = read(LOGGED[: -1 - cut])
    assert contents(log)["T"] == [150.25, 151.25, 152.25, 153.25, 154.25]
    assert "line 7" in log.notes[0]


def test_a_last_number_that_may_be_whole_is_kept_with_a_note(read, contents):
    log = read("Time,P\n0,1.41\n1,1.42\n2,1.5")
    assert contents(log)["P"] == [1.41, 1.42, 1.5]
    assert log.notes == ("Check line 4: its last number may be cut off.",)


@pytest.mark.parametrize("damage", ["153.25", "153.25,1.43,2024-01-21 10:00:04"])
def test_a_damaged_line_in_a_long_log_is_skipped(read, contents, damage):
    log = read(LOGGED.replace("153.25,1.43", damage))
    assert contents(log)["P"] == [1.40, 1.41, 1.42, 1.44, 1.45]
    assert log.notes == ("Skipped line 5: too few or too many cells.",)


def test_a_short_and_a_long_line_do_not_cancel(read, contents):
    log = read(LOGGED.replace("151.25,", "").replace("1.43", "9,1.43"))
    assert contents(log)["T"] == [150.25, 152.25, 154.25, 155.25]


@pytest.mark.parametrize("rows", ["150.5,1.41\n151.5,1,42\n152.5,1.43\n", "150,5,1,41\n" * 3])
def test_a_decimal_comma_among_commas_is_refused(read, rows):
    with pytest.raises(InputError, match="cells, but the header has 2"):
        read("T,P\n" + rows)


def test_quoted_cells_hold_separators_and_line_breaks(read, contents):
    log = read('"T\n[K]",Note,P\n1.5,"a, b",2\n2.5,"c\nd",3\n3.5,1/4" tube,oops\n')
    assert contents(log) == {
        "T [K]": [1.5, 2.5, 3.5],
        "Note": ["a, b", "c d", '1/4" tube'],
        "P": [2, 3, None],
    }
    assert "line 6" in log.notes[0]


def test_a_quotation_mark_that_swallows_rows_is_refused(read):
    with pytest.raises(InputError, match="line 3 opens a quotation mark"):
        read('T,Note\n1.5,a\n2.5,"b\n3.5,c\n4.5,d\n')
