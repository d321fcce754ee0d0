"""The files of particular programs and instruments."""

import datetime
import zipfile

import numpy as np
import openpyxl
import pytest
from nptdms import ChannelObject, TdmsWriter

from mrjt.errors import InputError
from mrjt.experiment.logs import read_log
from mrjt.tables import reading

BENCHLINK = """\
Name:,{title}
Owner:,lab
Total Channels:,2
Channel,Name,Function,Range,Resolution,Scale,Gain,Offset,Low,High
101,Inlet,Temp (Type T),None,C,False,1,0,0,1
102,,DC Voltage,Auto,5.5,False,1,0,0,1
Scan  Control:,Start Action:,Immediately
Scan,Time,101 <Inlet> (C),Alarm 101,102 (VDC),Alarm 102
1,7/02/2025 09:15:00:120,-120.5,0,2.25,0
2,7/02/2025 09:15:05:104,-9.9E+37,0,2.5,2
"""


def test_benchlink(read, contents):
    log = read(BENCHLINK.format(title="Data INSTR 2/7/2025 09:14:58").encode("utf-16"))
    assert log.format == "BenchLink"
    assert contents(log) == {
        "Scan": [1, 2],
        "Time": ["2025-02-07 09:15:00.120000", "2025-02-07 09:15:05.104000"],
        "101 <Inlet> [C]": [-120.5, None],
        "102 [VDC]": [2.25, 2.5],
        "Alarm 102": [0, 2],
    }


def test_benchlink_with_a_title_of_the_users_own_needs_the_date_order(read):
    with pytest.raises(InputError, match="--date-order"):
        read(BENCHLINK.format(title="Second cool-down"))


def test_toa5(read, contents):
    log = read(
        '"TOA5","Rig","CR6","1","OS","CPU:rig.CR6","7","Fast"\r\n\r\n'
        '"TIMESTAMP","RECORD","T(1)","P"\r\n"TS","RN","Deg C","bar"\r\n"","","Smp","Avg"\r\n'
        '"2025-02-07 23:59:59.5",8,-120.5,"NAN"\r\n"2025-02-07 24:00:00",9,-121,14.1\r\n'
    )
    assert log.format == "TOA5"
    assert contents(log) == {
        "TIMESTAMP": ["2025-02-07 23:59:59.500000", "2025-02-08 00:00:00"],
        "RECORD": [8, 9],
        "T(1) [Deg C]": [-120.5, -121],
        "P [bar]": [None, 14.1],
    }


def lvm(*segments, mark="."):
    head = f"LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t{mark}\n"
    return head + "***End_of_Header***\t\n" + "".join(segments).replace(".", mark)


def segment(rows, clock="10:00:00.0", samples=2, names="T\tP", units="K\tbar"):
    return (
        f"\t\nChannels\t2\t\nSamples\t{samples}\t{samples}\nDate\t2025/02/07\t2025/02/07\n"
        f"Time\t{clock}\t{clock}\nY_Unit_Label\t{units}\nX_Dimension\tTime\tTime\nX0\t0.0\t0.0\n"
        f"Delta_X\t0.5\t0.5\n***End_of_Header***\t\nX_Value\t{names}\tComment\n{rows}"
    )


@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize("x", [("", ""), ("0.0", "0.5")])
def test_lvm_segments_join_into_one_series(read, contents, mark, x):
    first = segment(f"{x[0]}\t150.125\t14.125\tstart\n{x[1]}\t151.125\tNaN\n")
    second = segment(f"{x[0]}\t152.125\t14.375\n{x[1]}\t153.125\t14.500\n", clock="10:00:10.25")
    assert contents(read(lvm(first, second, mark=mark))) == {
        "X_Value [s]": [0, 0.5, 10.25, 10.75],
        "T [K]": [150.125, 151.125, 152.125, 153.125],
        "P [bar]": [14.125, None, 14.375, 14.5],
        "Comment": ["start", "", "", ""],
    }


def test_lvm_with_commas_and_a_time_column_for_each_channel(read, contents):
    rows = "0.0\t150.5\t0.0\t14.5\n0.5\t151.5\t0.5\t15.5\n"
    text = lvm(segment(rows, names="T\tX_Value\tP", units="°C\t\tbar")).replace("\t", ",")
    assert contents(read(text.replace(",Tab", ",Comma").encode("cp1252"))) == {
        "X_Value [s]": [0, 0.5],
        "T [°C]": [150.5, 151.5],
        "P [bar]": [14.5, 15.5],
    }


def test_lvm_written_one_sample_at_a_time_has_no_interval_to_trust(read, contents):
    log = read(lvm(segment("\t1.5\t2.5\n\t3.5\t4.5\n", samples=1)))
    assert list(contents(log)) == ["T [K]", "P [bar]"]


def test_lvm_whose_units_change_is_refused(read):
    with pytest.raises(InputError, match="units change on line 22"):
        read(lvm(segment("\t1.5\t2.5\n"), segment("\t1.5\t2.5\n", units="K\tpsi")))


@pytest.fixture
def workbook(tmp_path):
    def save(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, cells in sheets.items():
            sheet = book.create_sheet(name)
            for row in cells:
                sheet.append(row)
        book.save(tmp_path / "log.xlsx")
        return tmp_path / "log.xlsx"

    return save


def test_xlsx(workbook, contents):
    day, hour = datetime.date(2025, 2, 7), datetime.timedelta(hours=1)
    rows = [
        [],
        [None, "Cool-down"],
        [None, "Date", "Time", "Elapsed", "T", 101, "Note"],
        [None, None, None, None, "K", "bar"],
        [None, day, datetime.time(9, 15), hour, 150.125, "14,5", "iced"],
        [],
        [None, day, datetime.time(9, 16), 25 * hour, "open?", 9.9e37],
        [None, "Mean", None, None, 150.125, 14.5],
    ]
    log = read_log(workbook(Notes=[["See the lab book"]], Empty=[], Data=rows))
    assert contents(log) == {
        "Date": ["2025-02-07 00:00:00"] * 2,
        "Time": ["2025-02-07 09:15:00", "2025-02-07 09:16:00"],
        "Elapsed": ["2025-02-07 01:00:00", "2025-02-08 01:00:00"],
        "T [K]": [150.125, None],
        "101 [bar]": [14.5, None],
        "Note": ["iced", ""],
    }
    assert any("'open?' on row 7" in note for note in log.notes)


def test_one_of_several_sheets_must_be_named(workbook, contents):
    path = workbook(Monday=[["a", "b"], [1, 2]], Tuesday=[["a", "b"], [3, 4]])
    with pytest.raises(InputError, match=r"'Monday', 'Tuesday'.*--sheet.*sheet = "):
        read_log(path)
    with pytest.raises(InputError, match="Did you mean 'Tuesday'"):
        read_log(path, sheet="Tusday")
    assert contents(read_log(path, sheet="tuesday")) == {"a": [3], "b": [4]}


def test_a_workbook_that_unpacks_beyond_the_limit_is_refused(workbook, monkeypatch):
    path = workbook(Data=[["a", "b"], [1, 2]])
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 10**6)
    monkeypatch.setattr(reading, "SIZE_LIMIT", 10**5)
    with pytest.raises(InputError, match="unpacks to"):
        read_log(path)


def test_a_sheet_with_a_cell_far_away_is_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1000000"] = 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match="XFD1000000"):
        read_log(tmp_path / "far.xlsx")


@pytest.fixture
def tdms(tmp_path):
    def save(*channels):
        with TdmsWriter(tmp_path / "log.tdms") as writer:
            writer.write_segment([ChannelObject(*channel) for channel in channels])
        return tmp_path / "log.tdms"

    return save


def test_tdms_is_scaled_and_timed(tdms, contents):
    timing = {"wf_increment": 0.5, "wf_start_time": np.datetime64("2025-02-07T09:15:00")}
    scale = {
        "NI_Number_Of_Scales": 1,
        "NI_Scale[0]_Scale_Type": "Linear",
        "NI_Scale[0]_Linear_Slope": 0.25,
        "NI_Scale[0]_Linear_Y_Intercept": 100.0,
    }
    log = read_log(
        tdms(
            ("Rig", "T", np.array([200, 202], np.int16), timing | scale | {"unit_string": "K"}),
            ("Rig", "P [bar]", np.array([14.5]), timing),
            ("Rig", "Vibration", np.arange(8.0), timing | {"wf_increment": 0.125}),
        )
    )
    assert contents(log) == {
        "Time": ["2025-02-07 09:15:00", "2025-02-07 09:15:00.500000"],
        "T [K]": [150, 150.5],
        "P [bar]": [14.5, None],
    }
    assert any("'Vibration' is left out" in note for note in log.notes)


def test_tdms_groups_are_chosen_like_sheets(tdms, contents):
    stamps = np.array(["2025-02-07T09:15:00"], "M8[us]")
    path = tdms(("A", "x", np.array([1.0])), ("B", "At", stamps), ("B", "State", ["cold"]))
    with pytest.raises(InputError, match="several groups"):
        read_log(path)
    assert contents(read_log(path, sheet="b")) == {"At": ["2025-02-07 09:15:00"], "State": ["cold"]}


def test_a_tdms_file_that_is_cut_off_says_so(tdms):
    path = tdms(("Rig", "x", np.arange(10.0)))
    path.write_bytes(path.read_bytes()[:-20])
    log = read_log(path)
    assert log.column("x").values.tolist() == list(range(7))
    assert "cut off" in log.notes[0]
