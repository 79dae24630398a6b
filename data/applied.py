"""Four public datasets: electricity prices, a stock index, road traffic and retail sales."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import PositiveFloat

from tsrepro.data.download import fetch
from tsrepro.data.plugin import plugin
from tsrepro.data.series import Series


@plugin
class Electricity:
    """New South Wales' spot price of electricity in AUD/MWh, 2020-22.

    Each row is the `mean` or the `last` price of the half hour up to its timestamp.
    """

    price: Literal["mean", "last"] = "mean"

    def load(self, rng: np.random.Generator) -> Series:
        months = [f"{year}{month:02d}" for year in (2020, 2021, 2022) for month in range(1, 13)]
        files = [fetch(f"aemo_nsw/PRICE_AND_DEMAND_{month}_NSW1.csv") for month in months]
        return _electricity(tuple(files), self.price)


@cache
def _electricity(files: tuple[Path, ...], price: str) -> Series:
    table = pd.concat(pd.read_csv(file, index_col="SETTLEMENTDATE", parse_dates=True) for file in files)
    # From October 2021 the market settles every five minutes.
    prices = table["RRP"].resample("30min", closed="right", label="right").agg(price)
    return Series(prices.to_numpy(), ("price",), season=48, time=prices.index.to_numpy("datetime64[m]"))


@plugin
class StockIndex:
    """The S&P 500 from 18 September 2000 to the end of 2022. The close is the target."""

    newest_first: bool = False

    def load(self, rng: np.random.Generator) -> Series:
        series = _stock_index(fetch("sp500/GSPC.csv"))
        if self.newest_first:
            return replace(series, values=series.values[::-1], time=None)
        return series


@cache
def _stock_index(file: Path) -> Series:
    table = pd.read_csv(file, index_col="Date", parse_dates=True)
    table = table.loc["2000-09-18":"2022-12-30", ["Close", "Open", "High", "Low", "Volume"]]
    return Series(table.to_numpy(), tuple(table.columns.str.lower()), time=table.index.to_numpy("datetime64[D]"))


@plugin
class Traffic:
    """Vehicles an hour on Interstate 94 in multiples of `unit`, with temperature, holiday and weather as inputs.

    The rows stay as published, with repeated and missing hours.
    """

    unit: PositiveFloat
    percent_of_range: bool = False

    def load(self, rng: np.random.Generator) -> Series:
        series = _traffic(fetch("metro_traffic/Metro_Interstate_Traffic_Volume.csv"), self.unit)
        return _in_percent_of_range(series) if self.percent_of_range else series


@cache
def _traffic(file: Path, unit: float) -> Series:
    table = pd.read_csv(file, index_col="date_time", parse_dates=True, keep_default_na=False)
    # In kelvin. A fixed divisor maps it onto about [0, 1] without a look at test data.
    numbers = pd.DataFrame({"volume": table["traffic_volume"] / unit, "temperature": table["temp"] / 310})
    table = pd.concat([numbers, pd.get_dummies(table[["holiday", "weather_main"]])], axis=1)
    return Series(table.to_numpy(float), tuple(table.columns), season=24, time=table.index.to_numpy("datetime64[h]"))


@plugin
class Walmart:
    """The weekly sales of 45 stores in multiples of `unit` dollars, each both an input and a target."""

    unit: PositiveFloat
    percent_of_range: bool = False

    def load(self, rng: np.random.Generator) -> Series:
        table = pd.read_csv(fetch("walmart/Walmart.csv"), parse_dates=["Date"], date_format="%d-%m-%Y")
        sales = table.pivot(index="Date", columns="Store", values="Weekly_Sales") / self.unit
        names = tuple(f"store {number}" for number in sales.columns)
        series = Series(sales.to_numpy(), names, len(names), season=52, time=sales.index.to_numpy("datetime64[D]"))
        return _in_percent_of_range(series) if self.percent_of_range else series


def _in_percent_of_range(series: Series) -> Series:
    """The series with all targets on one scale, from 0 at their least value to 100 at their greatest.

    The scale is taken from every row, test rows included.
    """
    values = series.values.copy()
    targets = values[:, : series.targets]
    values[:, : series.targets] = 100 * (targets - targets.min()) / np.ptp(targets)
    return replace(series, values=values)
