from tsrepro.runner.papers.cqso.claims import CLAIMS, baseline_of, finding
from tsrepro.runner.papers.cqso.figures import PLOTS, excerpt
from tsrepro.runner.papers.cqso.rebuilt import published
from tsrepro.runner.papers.cqso.tables import tables
from tsrepro.runner.report.paper import Paper

PAPER = Paper(
    short_name="CQSO",
    title="Time Series Forecasting Using Neural Networks: Are Recurrent Connections Necessary?",
    citation="S. A. Abdulkarim and A. P. Engelbrecht, Neural Processing Letters, 2019. doi:10.1007/s11063-019-10061-5",
    thesis="A network trained by a suitable particle swarm needs no recurrent connections.",
    claims=CLAIMS,
    finding=finding,
    baseline_of=baseline_of,
    least_runs=4,  # with fewer, the Mann-Whitney test cannot reach 5%
    tables=tables,
    plots=PLOTS,
    published=published,
    excerpt=excerpt,
)
