"""What `--help` says of the program and of each verb."""

from __future__ import annotations

from typing import NamedTuple


class Help(NamedTuple):
    summary: str
    settings: dict[str, str]
    example: str


_OUTPUT_DIR = {"output_dir=DIR": "where results are stored (outputs)"}
_PAPER = {"paper=NAME": "one paper, several with commas, or all"}
_LAUNCHER = {"hydra/launcher=NAME": "joblib (every core, the default), basic, ray or submitit_slurm"}

VERBS = {
    "demo": Help(
        "retrain a small piece of each paper, then build the report and the dashboard",
        _OUTPUT_DIR | _LAUNCHER,
        "tsrepro demo",
    ),
    "reproduce": Help(
        "regenerate a paper's tables; the same as -m paper=NAME",
        {
            **_PAPER,
            "table=N": "only these tables, by number or name",
            "budget=NAME": "paper (as published), quick (fewer repeats, the default) or smoke (seconds)",
            "reading=NAME": "reconstructed (the default), sound, another of the paper's readings, or all",
            "repeats=N": "replaces the budget's repeats; recorded gives those of the reference records",
            '"only=WORDS"': 'only the jobs whose names have all these words, as in "only=fnn dataset=airline"',
            "GROUP.KEY=A,B": "a what-if: changes a job setting such as trainer.radius, and shows what moves",
            "paper.KEY=A,B": "a what-if that changes a key of the paper's file",
            "model=NAME": "adds a row for this model; trainer= and dataset= do so too",
            "seed=N, device=NAME": "as for a single job",
            "dry_run=true": "lists the jobs and runs none",
            "rerun=true|changed": "trains stored jobs anew: all, or those that older code has stored",
            "tracking=false": "leaves MLflow out",
            **_OUTPUT_DIR,
            **_LAUNCHER,
        },
        "tsrepro -m paper=cqso table=11 trainer.radius=0.2,1.0",
    ),
    "sweeps": Help(
        "list the stored sweeps, or show one again without training",
        {"NAME": "a sweep's name or a part of it, or last for the newest", **_OUTPUT_DIR},
        "tsrepro sweeps last",
    ),
    "report": Help(
        "rebuild the report without training",
        {
            "reference=MODE": "'true' adds our records, 'only' shows them alone, 'update' merges your results in",
            **_PAPER,
            "copy_to=DIR": "also copies the tables, figures and scoreboard there",
            **_OUTPUT_DIR,
        },
        "tsrepro report reference=true",
    ),
    "check": Help(
        "rerun a part of a paper from scratch, and fail if its results have moved",
        {
            **_PAPER,
            '"only=WORDS"': "only the jobs whose names have all these words",
            "seed=N": "the seed of the rerun",
            "calibrate=N": "runs N seeds and writes a new baseline",
            "device=NAME": "cpu (the default), cuda or cuda:N",
            "output_dir=DIR": "where the summary and the JUnit file go (outputs)",
            **_LAUNCHER,
        },
        "tsrepro check paper=all",
    ),
    "compare": Help(
        "rank the papers' methods and the baselines on your series, and recommend one",
        {
            "dataset=NAME": "a packaged dataset, or csv with dataset.path=FILE",
            "scenario.horizon=N": "how many steps ahead to forecast",
            "methods=A,B": "only these methods, besides the two naive ones",
            "model=NAME": "adds this model to the ranking",
            "dry_run=true": "lists the jobs and runs none",
            **_OUTPUT_DIR,
            **_LAUNCHER,
        },
        "tsrepro compare dataset=csv dataset.path=sales.csv scenario.horizon=12",
    ),
    "forecast": Help(
        "continue a series with a stored model, and print the forecast as CSV",
        {
            "job=ID": "the job whose model is used; the start of its id is enough",
            "horizon=N": "how many steps ahead to forecast",
            "level=80,95": "adds prediction intervals at these levels",
            "allow_negative=true": "allows negative forecasts of a series that never was negative",
            "dataset.path=FILE": "continues this newer file, without training again",
            **_OUTPUT_DIR,
        },
        "tsrepro forecast job=3fa9 horizon=12 level=80,95",
    ),
    "list": Help(
        "show the datasets, models, trainers, scenarios, papers and budgets",
        {"GROUP": "only the options of this group"},
        "tsrepro list model",
    ),
    "fetch": Help(
        "download the datasets' files, and verify their checksums",
        {"dataset=A,B": "only the files of these datasets"},
        "tsrepro fetch dataset=wine",
    ),
    "ui": Help(
        "open the MLflow dashboard on this machine",
        {"port=N": "the port to listen on (5000)", **_OUTPUT_DIR},
        "tsrepro ui",
    ),
    "sync": Help(
        "log the stored results that MLflow lacks",
        {"reference=true": "also logs our reference records", **_PAPER, **_OUTPUT_DIR},
        "tsrepro sync reference=true",
    ),
}

_PROGRAM = """\
Runs forecasting experiments, and regenerates the tables of five papers.
With no verb it runs one job, and with -m a sweep. `python run.py` is the same program.

examples:
  tsrepro dataset=airline model=elman trainer=cqso repeats=5          one job
  tsrepro -m model=elman model.hidden=2,4,8 repeats=5                 which setting is best?
  tsrepro -m paper=cqso table=11                                      a paper's table
  tsrepro -m paper=cqso table=11 trainer.radius=0.2,1.0               what if a setting were changed?
  tsrepro model=elman --cfg job                                       every setting of a job

output_dir=DIR moves everything that a command writes. dry_run=true lists the jobs and runs none.

verbs, each with its own --help:
"""


def description_of(verb: str | None) -> str:
    if verb is None:
        return _PROGRAM + "\n".join(f"  {name:<10} {each.summary}" for name, each in VERBS.items())
    summary, settings, example = VERBS[verb]
    lines = "\n".join(f"  {key:<21} {meaning}" for key, meaning in settings.items())
    return f"{summary[0].upper()}{summary[1:]}.\n\nsettings:\n{lines}\n\nexample:\n  {example}"
