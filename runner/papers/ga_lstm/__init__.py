from tsrepro.runner.papers.ga_lstm.claims import CLAIMS
from tsrepro.runner.papers.ga_lstm.controls import CONTROLS, baseline_of, finding
from tsrepro.runner.papers.ga_lstm.design import excerpt, published
from tsrepro.runner.papers.ga_lstm.figures import PLOTS
from tsrepro.runner.papers.ga_lstm.tables import tables
from tsrepro.runner.report.paper import Paper

PAPER = Paper(
    short_name="GA-LSTM",
    title="Genetic Algorithm Based Architecture Search in Stacked LSTM Network for Time Series Forecasting",
    citation="L. Cai, X. Yu, C. Liu, C. Li and A. Eberhard, manuscript, RMIT University and UNSW.",
    thesis="In a stacked LSTM, the width of the last layer sets the error, and wider is better.",
    claims=[*CLAIMS, *CONTROLS],
    finding=finding,
    baseline_of=baseline_of,
    tables=tables,
    plots=PLOTS,
    published=published,
    excerpt=excerpt,
    caveat="The reconstruction is scored in sample, as we infer that the paper was. "
    "Our own test has two layers only, and trains on every 11th window of electricity and traffic.",
)
