"""Logs that instruments and terminals write, each of which is easy to misread."""

import numpy as np
import pandas as pd
import pytest

from mrjt.errors import InputError
from mrjt.experiment.logs import read_log
from mrjt.tables import read_frame

STAMPS = [f"2026-05-02 10:00:{second:02}" for second in (0, 10, 20, 30)]
COLD, HIGH = [99.5, 100.25, 101.0, 99.75], [20.5, 20.25, 20.0, 19.75]


@pytest.fixture
def read(tmp_path):
    def save(head, row=None, **options):
        rows = [row.format(*cells) for cells in zip(STAMPS, COLD, HIGH, strict=True)] if row else []
        (tmp_path / "log.txt").write_text("\n".join([*head, *rows, ""]), encoding="utf-8")
        return read_log(tmp_path / "log.txt", **options)

    return save


@pytest.mark.parametrize(
    ("head", "row"),
    [
        (["Time\t\t\tT cold [K]\tP [bar]"], "{}\t{}\t\t{}"),
        (["Time\tT cold [K]\tP [bar]"], "{}\t\t{}\t\t{}"),
        (["Time                  T cold [K]   P [bar]"], "{}   {}   {}"),
        (["10:00:00.000 -> T cold [K];P [bar]"], "{} -> {};{}"),
        (["T cold [K],P [bar]"], "[{}] {},{}"),
        ([], "Time={},T cold={} K,P={} bar"),
        ([], "{} -> T_cold: {}K P: {}bar"),
        ([], '{{"Time": "{}", "T cold [K]": {}, "P [bar]": {}}}'),
        (["=~=~=~= log 2026.05.02 10:00:00 =~=~=~=", "Time,T cold [K],P [bar]"], "{},{},{}"),
        (["Time,T_cold_K,P_bar"], "{},{},{}"),
        (['Time,"T cold, K (S/N: 7)","P, bar (S/N: 7)"'], "{},{},{}"),
        (["Count,4", "Start,.25", "Time,T cold,Unit,P,Unit"], "{},{},K,{},bar"),
        (["Time,T cold,P,Alarm,Out,Relay", "Time,K,bar,A12,A12,A1"], "{},{},{},LL,LL,L"),
        (
            ["Ch\t01\t02", "Tag\tT cold\tP", "Unit\tK\tbar", "Kind\tInst\tInst", "Data"],
            "{}\t{}\t{}",
        ),
    ],
)
def test_each_name_gets_its_own_values_and_unit(read, head, row):
    log = read(head, row)
    assert (log.column("T cold").unit, log.column("T cold").values.tolist()) == ("K", COLD)
    assert (log.column("P").unit, log.column("P").values.tolist()) == ("bar", HIGH)
    assert log.column("Time").values[-1] == np.datetime64(STAMPS[-1])


def test_empty_cells_between_tabs_are_not_alignment(read):
    log = read(["a\tb\tc", "1\t\t3", "4\t5\t", "\t8\t9"])
    np.testing.assert_equal(
        [c.values for c in log.columns], [[1, 4, np.nan], [np.nan, 5, 8], [3, np.nan, 9]]
    )


def test_a_recorder_without_tags_names_its_channels_by_number(read):
    head = ["Ch\t01\t01", "Tag\t\t", "Unit\tK\tK", "Type\tMeas\tMeas", "Kind\tMin\tMax", "Data"]
    log = read(head, "{}\t{}\t{}")
    assert [c.heading for c in log.columns] == ["Time", "01 Min [K]", "01 Max [K]"]


def test_a_column_is_still_found_by_its_name_joined_with_the_row_above(read):
    log = read(["Start,.25", "Time,Reading,Unit,Source,Unit"], "{},{},K,{},V")
    assert log.column(".25 Reading") is log.column("Reading")
    assert log.column(".25 Unit #2") is log.column("Unit #2")


@pytest.mark.parametrize(
    ("names", "units"),
    [
        ("Flow_kg_h,Flow2_g_per_s,P_in_psig,P_bar_g", ["kg/h", "g/s", "psig", "bar g"]),
        ("Temp_B,Temp_C,TC_K,T_min", ["", "", "", ""]),
        ("Temp_C,P_atm,Elapsed_s,T [K] avg", ["C", "", "s", "K"]),
    ],
)
def test_a_unit_within_a_name_is_read_only_if_it_is_one(read, names, units):
    assert [c.unit for c in read([names, "1,2,3,4"]).columns] == units


@pytest.mark.parametrize("marker", ["999999999", "-999999999", "-7999", "1.00e+10", "3276.7"])
def test_a_marker_is_missing_and_counted(read, marker):
    log = read(["t,T", "0,100.5", f"1,{marker}", "2,100.7"])
    assert log.column("T").missing == 1
    assert "1 overload marker" in log.notes[0]


def test_a_number_among_its_like_is_no_marker(read):
    log = read(["n,P,Q", "9998,99999,-7999", "9999,99999,-6500"])
    assert [column.missing for column in log.columns] == [0, 0, 0]


@pytest.mark.parametrize(
    "stamp", ["2026-05-02-10-00-30", "2026_05_02_10_00_30", "2026-05-02T10-00-30"]
)
def test_a_stamp_without_colons(read, stamp):
    assert read(["Time,T", f"{stamp},1"]).column("Time").values[0] == np.datetime64(STAMPS[-1])


def test_one_series_below_another_gives_a_column_for_each(read):
    rows = [f"T;{STAMPS[i]};{COLD[i]};K" for i in range(4)] + [f"P;{STAMPS[1]};20.5;bar"]
    log = read(["Series;Time;Value;Unit", *rows])
    assert [c.heading for c in log.columns] == ["Time", "T [K]", "P [bar]"]
    assert log.column("T").values.tolist() == COLD
    assert log.column("P").sampled.tolist() == [False, True, False, False]
    assert log.column("P").missing == 0


def test_a_column_of_states_is_not_a_series(read):
    log = read(["Time,State,T", f"{STAMPS[0]},on,1", f"{STAMPS[1]},off,2"])
    assert [c.name for c in log.columns] == ["Time", "State", "T"]


def test_a_line_whose_start_was_lost_is_skipped(read):
    log = read(["=~=~=~= log =~=~=~=", "0.25,20.5,1", *["0,100.25,20.5,1"] * 3])
    assert (log.rows, log.column("Column 2").values[0]) == (3, 100.25)


@pytest.mark.parametrize(
    "banner", ["=~=~= log 2026.05.02 10:00:00 =~=~=", "Began 2026-05-02 10:00:00"]
)
def test_a_banner_is_not_a_table(read, banner):
    with pytest.raises(InputError, match=r"no rows of readings|no table"):
        read([banner, *["Cold99.5"] * 9])


def test_without_a_header_the_notes_use_the_numbered_names(read):
    log = read([" 02-05-26,10:00:00,1.5E+02"] * 2, date_order="dmy")
    assert "'Column 2' takes its dates from 'Column 1'." in log.notes


def test_too_many_columns_are_refused(read):
    with pytest.raises(InputError, match="2,001 columns, and the limit is 2,000"):
        read([",".join(["1"] * 2001)] * 3)


def test_a_frame_reads_like_a_file():
    index = pd.to_datetime(STAMPS).tz_localize("Etc/GMT-1")
    frame = pd.DataFrame({"T [K]": [*COLD[:3], -9999], "P": list(map(str, HIGH))}, index=index)
    table = read_frame(frame, "frame", None)
    assert table.column("Time").values[0] == np.datetime64("2026-05-02T09:00")
    assert (table.column("T").unit, table.column("T").missing) == ("K", 1)
    assert table.column("P").values.tolist() == HIGH
