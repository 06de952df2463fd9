import pytest

from transitplan.models.lines.travel_time import search


@pytest.fixture(autouse=True)
def _few_moves(monkeypatch):
    monkeypatch.setattr(search, "MOVES", 2)
