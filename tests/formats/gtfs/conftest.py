import pytest

from tests.formats.gtfs.feeds import imported, write_feed


@pytest.fixture
def service(tmp_path):
    return lambda changes=(), **options: imported(write_feed(tmp_path / "feed", changes), **options)
