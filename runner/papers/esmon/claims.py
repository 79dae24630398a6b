"""The claims of the paper's prose, and then our controls: questions that it did not ask."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

from tsrepro.runner.config.readings import RECONSTRUCTED
from tsrepro.runner.papers.esmon import curve_claims, search_claims, wave_claims
from tsrepro.runner.papers.esmon.design import WAVES, mso, order
from tsrepro.runner.papers.esmon.rules import RUNS_FOR_A_MEDIAN, duel, error, given_runs, rate, wins
from tsrepro.runner.papers.esmon.wave_claims import against
from tsrepro.runner.report.paper import Claim, Finding
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.verdicts import Standing


def _order_is_harmless(results: Results) -> Finding:
    together = order(one_by_one=False)
    singly = order(one_by_one=True)
    evidence = (
        f"On imbalanced MSO2, {error(results, together):.1e} against {error(results, singly):.1e} one by one. "
        "We allow a factor of 2."
    )
    if error(results, together) <= 2 * error(results, singly):
        standing = Standing.HOLDS
    else:
        standing = Standing.FAILS if duel(results, singly, together) == 1 else Standing.UNDECIDED
    return given_runs(RUNS_FOR_A_MEDIAN, results, [together, singly], (standing, evidence))


def _beats(statement: str, rival: str, signal: str = "Balanced") -> Claim:
    return Claim(statement, partial(wins, pairs=against(rival, signal)), control=True)


def finding(readings: Mapping[str, Results]) -> str:
    """Our finding in plain words: how often ESMoN finds the waves, and how it fares against an autoregression."""
    results = readings[RECONSTRUCTED]
    least_rate = min(rate(results, mso("Neural", waves)) for waves in WAVES)
    how_often = "every run" if least_rate == 100 else f"at least {least_rate:.0f}% of runs"

    def count(outcome: int, signal: str) -> int:
        return sum(duel(results, ours, rival) == outcome for ours, rival in against("Least-squares AR", signal))

    return (
        f"In sums of steady, equally strong waves, ESMoN finds the waves in {how_often}. "
        f"A linear autoregression forecasts {count(-1, 'Balanced')} of those {len(WAVES)} signals better. "
        f"On {len(WAVES)} other signals, whose amplitudes and phases jump, "
        f"ESMoN beats the autoregression on {count(1, 'Non-stationary')}. "
        "We could test only the paper's prose, as our copy lacks its tables."
    )


CLAIMS = [
    *wave_claims.CLAIMS,
    *search_claims.CLAIMS,
    *curve_claims.CLAIMS,
    *search_claims.CONTROLS,
    _beats("ESMoN beats least squares on the frequencies that its modules know.", "Known frequencies"),
    _beats("ESMoN beats least-squares AR, which is told no frequency.", "Least-squares AR"),
    _beats("ESMoN beats least-squares AR on non-stationary signals.", "Least-squares AR", "Non-stationary"),
    Claim("Making children twenty at a time costs little accuracy.", _order_is_harmless, control=True),
]
