from tsrepro.models.trainers import swarm


def test_a_swarm_without_attraction_fails_the_check(failures, monkeypatch):
    only = "reading=sound trainer=pso dataset=airline"
    assert failures("cqso", only) == set()
    fly = swarm.Swarm._fly

    def adrift(self, *arguments):
        self.cognitive = 0.0
        self.social = 0.0
        fly(self, *arguments)

    monkeypatch.setattr(swarm.Swarm, "_fly", adrift)
    assert "cqso.number" in failures("cqso", only)
