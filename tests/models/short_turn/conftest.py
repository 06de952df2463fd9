import pytest

from transitplan.models.short_turn.search import rounds as search


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(search, "PATIENCE", 500)
