from tsrepro.runner.papers.esmon.claims import CLAIMS, finding
from tsrepro.runner.papers.esmon.excerpts import excerpt
from tsrepro.runner.papers.esmon.figures import PLOTS
from tsrepro.runner.papers.esmon.rules import RUNS_FOR_A_MEDIAN
from tsrepro.runner.papers.esmon.tables import tables
from tsrepro.runner.report.paper import Paper

PAPER = Paper(
    short_name="ESMoN",
    title="Inference of time series components by online co-evolution",
    citation="D. Koryakin, S. Otte and M. V. Butz, Genetic Programming and Evolvable Machines 23, 2022. "
    "doi:10.1007/s10710-021-09408-6",
    thesis="Co-evolving small generators finds the waves in a signal as it arrives.",
    claims=CLAIMS,
    finding=finding,
    least_runs=RUNS_FOR_A_MEDIAN,
    tables=tables,
    plots=PLOTS,
    excerpt=excerpt,
    caveat="Our copy of the paper lacks the bodies of its tables.",
)
