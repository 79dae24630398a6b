import pytest

from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import override
from tsrepro.runner.config.plugins import build, check_combination
from tsrepro.runner.config.points import points
from tsrepro.runner.config.settings import GROUPS
from tsrepro.runner.jobs.job import Job

OPTIONS = [(group, name) for group in GROUPS for name in Composer().options(group)]


@pytest.mark.parametrize(("group", "name"), OPTIONS)
def test_every_option_composes_builds_and_describes_itself(composer, group, name):
    decomposes = composer.about(group, name).get("task") == "decompose"
    settings = composer.settings(
        [f"{group}={name}", *["scenario=synchronize"] * decomposes, *["dataset.path=x"] * (name == "csv")]
    )
    assert type(build(group, settings.arguments(group))).__name__ in settings[group]["_target_"]
    assert settings.about(group)["summary"]
    if group == "model":  # its default trainer suits it
        check_combination(settings, composer)


@pytest.mark.parametrize("paper", Composer().options("paper"))
def test_the_planners_shortcut_composes_what_hydra_does(composer, paper):
    every = points(composer.compose("reproduce", [f"paper={paper}", "budget=smoke"]))
    for point in {point.sweep: point for point in every}.values():
        arguments = [override(key, value) for key, value in (point.choices | point.values).items()]
        assert composer.assemble(point.choices, point.values) == composer.settings(arguments)


def test_the_cqso_sweep_has_the_papers_9360_runs(composer):
    every = points(composer.compose("reproduce", ["paper=cqso", "budget=paper"]))
    assert sum(point.values["repeats"] for point in every if point.sweep in ("fnn", "recurrent")) == 9360


def test_the_job_id_follows_what_decides_the_result_and_nothing_else(composer, monkeypatch):
    def job(**values):
        choices = {"dataset": "logistic", "model": "elman", "trainer": "cqso", "scenario": "holdout"}
        return Job(composer.assemble(choices, {key.replace("__", "."): value for key, value in values.items()}))

    plain = job()
    assert job(output_dir="elsewhere", tracking=False, experiment="other").id == plain.id
    assert job(trainer__radius=2).id == job(trainer__radius=2.0).id
    changed = [job(seed=1), job(repeats=2), job(model__hidden=4), job(dataset__start=0.2), job(scenario__test=0.1)]
    ids = {each.id for each in [plain, *changed]}
    monkeypatch.setattr(type(plain.plugins["trainer"]), "revision", 99, raising=False)
    assert len({*ids, job().id}) == 7
