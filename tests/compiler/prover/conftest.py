import pytest

from sojourn.compiler.prover import budget, witness


@pytest.fixture
def blind(monkeypatch):
    """No witness is ever found, so that the search can't cover for a proof that is unsound."""
    monkeypatch.setattr(witness.Search, "found", property(lambda _: None, lambda *_: None), raising=False)
    monkeypatch.setattr(budget, "FOR_ONE_VALUE", 400)
