"""The check goes red when ESMoN is weakened."""

from tsrepro.models.trainers import coevolution


def test_states_that_do_not_move_with_the_window(failures, monkeypatch):
    monkeypatch.setattr(coevolution, "advance", lambda *arguments: None)
    assert failures("esmon", "mso waves=1 reading=reconstructed") == {"esmon.number"}
