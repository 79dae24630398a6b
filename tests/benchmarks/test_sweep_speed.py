import json
import shutil
from dataclasses import replace

from tsrepro.runner.storage.store import Store
from tsrepro.runner.storage.sweep import find_sweep
from tsrepro.runner.sweeps.views import SweepViews


def test_the_summary_and_page_of_10_000_jobs_cost_at_most_15_times_those_of_1_000(cli, composer, seconds, rng, capsys):
    assert cli("-m model=elman trainer=backprop trainer.epochs=20 repeats=3 tracking=false")[0] == 0
    store = Store("outputs")
    small = find_sweep(store)
    [real] = small.members
    stored = json.loads((store.results / real.job / "result.json").read_text())
    members, times = [], {}
    for count in (1000, 10_000):
        for number in range(len(members), count):
            folder = store.results / f"{number:016x}"
            shutil.copytree(store.results / real.job, folder, ignore=shutil.ignore_patterns("*.png", "model.npz"))
            per_repeat = stored["per_repeat"] | {"validation_mse": rng.lognormal(size=3).tolist()}
            (folder / "result.json").write_text(json.dumps(stored | {"id": folder.name, "per_repeat": per_repeat}))
            members.append(
                replace(real, job=folder.name, at={"a": number % 10, "b": number // 10 % 10, "c": number // 100})
            )
        sweep = replace(small, members=members[:count], axes=["a", "b", "c"])
        times[count] = seconds(lambda sweep=sweep: SweepViews(sweep, store, composer).write(), 1)
    assert len((sweep.folder_in(store) / "summary.csv").read_text().splitlines()) == 1 + 10_000
    assert (sweep.folder_in(store) / "index.html").stat().st_size < 1.5e6
    shutil.rmtree(store.root)
    with capsys.disabled():
        print(f"\nA sweep's summary and page: {times[1000]:.1f} s for 1,000 jobs, {times[10_000]:.1f} s for 10,000")
    assert times[10_000] <= 15 * times[1000]
