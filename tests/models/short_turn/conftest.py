import pytest

from transitplan.models.short_turn import search


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(search, "PATIENCE", 500)
