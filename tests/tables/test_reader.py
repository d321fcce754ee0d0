"""Encodings, limits, unreadable files, and finding a column by name."""

import pytest

from mrjt.errors import InputError
from mrjt.experiment.logs import read_log
from mrjt.tables import reading, text


def test_a_legacy_code_page_is_found_however_late_it_shows(read):
    log = read(("x,Note\n" + "1.5,ok\n" * 20_000 + "2.5,-120 °C reached\n").encode("cp1252"))
    assert log.column("Note").values[-1] == "-120 °C reached"
    assert log.notes == ("The text is not UTF-8, and is read as Windows-1252.",)


def test_another_encoding_can_be_named(read):
    data = "温度、入口,x\n1.5,2\n".encode("shift_jis")
    with pytest.raises(InputError, match=r"--encoding.*encoding = "):
        read(data)
    assert read(data, encoding="shift_jis").columns[0].name == "温度、入口"


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "it is empty"),
        ("T,P\n", {}, "no rows of readings"),
        ('"TOA5","Rig",7\n', {}, "header is incomplete"),
        ("LabVIEW Measurement\n", {}, "no row of channel names"),
        (bytes(range(128)) * 9, {}, "not text"),
        (b"PK\x03\x04 and no more", {}, "not a workbook"),
        (b"TDSm" + bytes(range(99)), {}, "TDMS|no group"),
        ("T\n1\n", {"encoding": "klingon"}, "not an encoding"),
        ("T\n1\n", {"decimal": "dot"}, "point, comma"),
        ("T\n1\n", {"date_order": "ydm"}, "dmy, mdy, ymd"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv"):
        read_log(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="not a file"):
        read_log(tmp_path)


def test_a_file_beyond_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(reading, "SIZE_LIMIT", 100)
    with pytest.raises(InputError, match="the limit is"):
        read("T,P\n" + "1,2\n" * 30)


def test_a_log_of_many_blocks_keeps_its_rows_and_reports_progress(read, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_SIZE", 9000)
    rows = [f"2024-01-21 10:{n // 60:02}:{n % 60:02},{n}.5,ok" for n in range(3000)]
    rows[1500] = '2024-01-21T10:25:00.000000000000,1500.5,"two\nlines"'
    rows[2500] = "2024-01-21 10:41:40,fault,ok"
    shares = []
    log = read("Time,x,Note\n" + "\n".join(rows) + "\n", progress=shares.append)
    seconds = log.column("Time").values.astype("M8[s]").astype(int) % 3600
    assert seconds.tolist() == list(range(3000))
    assert (log.column("x").values == seconds + 0.5).sum() == 2999
    assert "'fault' on line 2503" in log.notes[0]
    assert shares == sorted(shares)
    assert (len(shares) > 5, shares[-1]) == (True, 1)


@pytest.mark.parametrize(
    ("asked", "heading"),
    [
        ("t IN", "T in [K]"),
        ("T_in (k)", "T in [K]"),
        ("P [psi]", "P [psi]"),
        ("t", "t [s]"),
        ("T", "T [C]"),
        ("level", "Level (dewar)"),
    ],
)
def test_a_column_is_found_as_a_user_names_it(read, asked, heading):
    log = read("T in [K],P [bar],P [psi],t [s],T [C],Level (dewar)\n1,2,3,4,5,6\n")
    assert log.column(asked).heading == heading


def test_a_name_that_fits_no_column_or_two_is_refused(read):
    log = read("T inlet [K],P [bar],P [psi]\n1,2,3\n")
    with pytest.raises(InputError, match=r"log\.dat has no column 'T inlt'.*mean 'T inlet'"):
        log.column("T inlt")
    with pytest.raises(InputError, match=r"'P \[bar\]', 'P \[psi\]'"):
        log.column("P")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_long_log_reads_alike_across_its_blocks(tmp_path, monkeypatch, encoding, newline):
    monkeypatch.setattr("mrjt.tables.text.BLOCK_SIZE", 1000)
    notes = ["warm"] * 9000 + ['"Ventil, geöffnet"'] * 500
    lines = ["Step,T,Note", *(f"{k},{k / 4},{note}" for k, note in enumerate(notes)), "\0\0\x1a"]
    (tmp_path / "log.csv").write_bytes(newline.join(lines).encode(encoding))
    step, temperature, note = read_log(tmp_path / "log.csv").columns
    assert step.values.tolist() == list(range(9500))
    assert temperature.values.tolist() == [k / 4 for k in range(9500)]
    assert note.values[-1] == "Ventil, geöffnet"
