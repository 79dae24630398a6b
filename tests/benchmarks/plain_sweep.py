"""The Hydra and MLflow script that a user would write instead of `tsrepro -m model=naive`.

It composes the same configs, and logs the settings, the errors, the forecasts and a plot. It logs no model and no
dataset, keeps no result outside MLflow, and cannot resume.
"""

import hydra
import mlflow
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from omegaconf import OmegaConf


@hydra.main("pkg://tsrepro.conf", "config", version_base="1.3")
def main(config):
    series = hydra.utils.get_class(config.dataset._target_)().load(np.random.default_rng(config.seed)).values[:, 0]
    split = int(0.8 * len(series))
    table = pd.DataFrame({"actual": series[split:], "forecast": series[split - 1 : -1]})
    errors = table.actual - table.forecast
    figure = Figure()
    table.plot(ax=figure.subplots())

    settings = OmegaConf.to_container(config)
    mlflow.set_tracking_uri("sqlite:///mlflow.db")
    mlflow.set_experiment(config.experiment)
    with mlflow.start_run():
        mlflow.log_params(pd.json_normalize(settings).iloc[0].to_dict())
        mlflow.log_metrics({"mse": (errors**2).mean(), "mae": errors.abs().mean()})
        mlflow.log_dict(settings, "config.yaml")
        mlflow.log_text(table.to_csv(), "forecasts.csv")
        mlflow.log_figure(figure, "overview.png")


if __name__ == "__main__":
    main()
