from tsrepro.runner.papers.toreesnn.claims import CLAIMS, baseline_of, finding
from tsrepro.runner.papers.toreesnn.excerpts import excerpt
from tsrepro.runner.papers.toreesnn.figures import PLOTS
from tsrepro.runner.papers.toreesnn.printed import published
from tsrepro.runner.papers.toreesnn.tables import tables
from tsrepro.runner.report.paper import Paper

PAPER = Paper(
    short_name="TOREESNN",
    title="Taylor-based optimized recursive extended exponential smoothed neural networks forecasting method",
    citation="E. Krichene, W. Ouarda, H. Chabchoub, A. Abraham, A. M. Qahtani, O. Almutiry, H. Dhahri and A. M. Alimi, "
    "Applied Intelligence, 2022. doi:10.1007/s10489-022-03890-w",
    thesis="A smoothing network with a learned correction has a lower error than every rival.",
    claims=CLAIMS,
    finding=finding,
    baseline_of=baseline_of,
    tables=tables,
    plots=PLOTS,
    published=published,
    excerpt=excerpt,
)
