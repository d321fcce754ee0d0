import pytest

from mrjt.errors import InputError


@pytest.fixture
def times(read, contents):
    def run(*cells, heading="Time", **options):
        text = f"{heading};x\n" + "".join(f"{cell};1\n" for cell in cells)
        return contents(read(text, **options))["Time"]

    return run


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("2024-01-21T14:05:06", "2024-01-21 14:05:06"),
        ("2024/1/21 14:05:06,25", "2024-01-21 14:05:06.250000"),
        ("21.01.2024 14:05", "2024-01-21 14:05:00"),
        ("1/21/2024 14:05:06:233", "2024-01-21 14:05:06.233000"),
        ("1/21/2024, 2:05:06\u202fPM", "2024-01-21 14:05:06"),
        ("1/21/2024 12:05:06 a.m.", "2024-01-21 00:05:06"),
        ("3 März 2024 14:05:06", "2024-03-03 14:05:06"),
        ("Jan 3, 2024 14:05:06", "2024-01-03 14:05:06"),
        ("03-Jan-2024 14:05:06", "2024-01-03 14:05:06"),
        ("Wed Jan  3 14:05:06 2024", "2024-01-03 14:05:06"),
        ("20240103T140506Z", "2024-01-03 14:05:06"),
        ("2024-01-03_14:05:06", "2024-01-03 14:05:06"),
        ("05/05/2024", "2024-05-05 00:00:00"),
        ("2024-01-21 00:05:06+05:30", "2024-01-20 18:35:06"),
        ("2024-01-21T14:05:06-0800", "2024-01-21 22:05:06"),
    ],
)
def test_spellings(times, cell, expected):
    assert times(cell) == [expected]


def test_an_ambiguous_date_is_settled_only_by_the_user_or_the_file(times):
    message = r"line 2 is ambiguous.*2024-04-03.*2024-03-04.*--date-order.*date_order = "
    with pytest.raises(InputError, match=message):
        times("03/04/2024 10:00")
    assert times("03/04/2024 10:00", date_order="mdy") == ["2024-03-04 10:00:00"]
    assert times("03/04/2024 10:00", "13/04/2024 10:00")[0] == "2024-04-03 10:00:00"
    assert times("03/04/2024", heading="Time [dd/mm/yyyy]") == ["2024-04-03 00:00:00"]


def test_a_short_year_may_come_first(times):
    with pytest.raises(InputError, match="--date-order dmy or ymd"):
        times("24-01-21")
    assert times("24-01-21", date_order="ymd") == ["2024-01-21 00:00:00"]


@pytest.mark.parametrize(
    ("cells", "options", "message"),
    [
        (["21/01/2024", "01/22/2024"], {}, "different orders"),
        (["21/01/2024"], {"date_order": "mdy"}, "not a date in the order mdy"),
        (["2024-01-21 10:00Z", "2024-01-21 10:01"], {}, "has a time zone but"),
        (["10:30", "45:30"], {}, "minutes and seconds"),
    ],
)
def test_contradictions_are_refused(times, cells, options, message):
    with pytest.raises(InputError, match=message):
        times(*cells, **options)


def test_offsets_carry_a_log_through_the_end_of_summer_time(times):
    assert times("2024-10-27 02:59:59+02:00", "2024-10-27 02:00:00+01:00") == [
        "2024-10-27 00:59:59",
        "2024-10-27 01:00:00",
    ]


def test_a_clock_runs_on_past_midnight(times):
    assert times("23:59:59", "", "0:00:01", "23:00:00", "00:30:00") == [
        "1970-01-01 23:59:59",
        None,
        "1970-01-02 00:00:01",
        "1970-01-02 23:00:00",
        "1970-01-03 00:30:00",
    ]
    assert times("23:00:00", "25:00:00")[1] == "1970-01-02 01:00:00"


@pytest.mark.parametrize("second_date", ["22.01.2024", ""])
def test_a_clock_takes_its_date_from_the_column_beside_it(read, contents, second_date):
    log = read(f"Date;Time;x\n21.01.2024;23:59:59;1\n{second_date};00:00:01;2\n")
    assert contents(log)["Time"] == ["2024-01-21 23:59:59", "2024-01-22 00:00:01"]


@pytest.mark.parametrize("stray", ["2024-02-30 10:00:00", "2024-01-21 10:61:00", "lost é", "7"])
def test_an_impossible_time_is_missing_and_named(read, stray):
    log = read(f"Time,x\n2024-01-21 10:00:00,1\n{stray},2\n2024-01-21 10:00:02,3\n")
    assert (log.rows, log.column("Time").missing) == (3, 1)
    assert f"{stray!r} on line 3 is not a time" in log.notes[0]
