import pytest

from transitplan.models import lines


@pytest.fixture(scope="session", autouse=True)
def _compiled():
    lines.warm_up()
