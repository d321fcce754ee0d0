import pytest

from mrjt.experiment.logs import read_log


@pytest.fixture
def read(tmp_path):
    """Saves text or bytes as a file, and reads it as a log with these options."""

    def run(content, **options):
        path = tmp_path / "log.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_log(path, **options)

    return run


@pytest.fixture
def contents():
    """The columns of a log by heading, with None for a gap and times as ISO text."""

    def plain(column):
        values = column.values
        if column.kind == "time":
            return [t and t.isoformat(" ") for t in values.astype("M8[us]").tolist()]
        return [None if value != value else value for value in values.tolist()]

    return lambda log: {column.heading: plain(column) for column in log.columns}
