from tsrepro.runner.papers.dylstm.claims import CLAIMS, baseline_of, finding
from tsrepro.runner.papers.dylstm.design import excerpt, published
from tsrepro.runner.papers.dylstm.figures import PLOTS
from tsrepro.runner.papers.dylstm.tables import tables
from tsrepro.runner.report.paper import Paper

PAPER = Paper(
    short_name="DyLSTM",
    title="Order-Based Schedule of Dynamic Topology for Recurrent Neural Network",
    citation="D. Sanchez Narvaez, C. Villaseñor, C. Lopez-Franco and N. Arana-Daniel, Algorithms 16(5), 231, 2023. "
    "doi:10.3390/a16050231",
    thesis="An LSTM that grows and prunes itself forecasts about 18% better than a fixed one.",
    claims=CLAIMS,
    finding=finding,
    baseline_of=baseline_of,
    tables=tables,
    plots=PLOTS,
    published=published,
    excerpt=excerpt,
    caveat="Claims are asked of the seven series that we could identify, of the paper's 14.",
)
