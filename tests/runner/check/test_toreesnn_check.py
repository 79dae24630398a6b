from tsrepro.models.networks import corrected


def test_a_correction_of_the_wrong_sign(failures, monkeypatch):
    only = "model=toreesnn dataset=mackey_glass_17 reading=reconstructed"
    assert failures("toreesnn", only) == set()
    right = corrected.best_corrections
    monkeypatch.setattr(corrected, "best_corrections", lambda *given, **named: -right(*given, **named))
    assert failures("toreesnn", only) == {"toreesnn.number"}
