import pytest

from transitplan.models.lines.travel_time import coolings


@pytest.fixture(autouse=True)
def _few_moves(monkeypatch):
    monkeypatch.setattr(coolings, "MOVES", 2)
