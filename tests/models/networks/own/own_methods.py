"""What users might bring: sound networks and regressors, and the usual mistakes."""

import numpy as np
import torch
from sklearn.base import BaseEstimator, RegressorMixin
from torch import nn


class Linear(nn.Module):
    def __init__(self, lags, columns, horizon, targets):
        super().__init__()
        self.layer = nn.Linear(lags * columns, horizon * targets)
        self.sizes = (horizon, targets)

    def forward(self, inputs):
        return self.layer(inputs.flatten(1)).unflatten(1, self.sizes)


class Recurrent(nn.Module):
    def __init__(self, columns, horizon, targets, batch_first=True, **_):
        super().__init__()
        self.lstm = nn.LSTM(columns, 2, batch_first=batch_first)
        self.head = Linear(1, 2, horizon, targets)

    def forward(self, inputs):
        return self.head(self.lstm(inputs)[0][:, -1])


class Awkward(nn.Module):
    """It changes its inputs, draws a tensor that is no buffer, and has lazy, random and normalising layers."""

    def __init__(self, lags, columns, horizon, targets):
        super().__init__()
        self.projection = torch.randn(lags * columns, 3)
        self.layers = nn.Sequential(
            nn.LazyLinear(3), nn.BatchNorm1d(3), nn.Dropout(0.3), Linear(1, 3, horizon, targets)
        )
        self.frozen = nn.Parameter(torch.ones(1), requires_grad=False)
        self.unused = nn.Parameter(torch.ones(1))

    def forward(self, inputs):
        inputs -= 0.5
        return self.frozen * self.layers(inputs.flatten(1) @ self.projection)


class Flat(Linear):
    def forward(self, inputs):
        return self.layer(inputs.flatten(1))


class Pair(Linear):
    def forward(self, inputs):
        return super().forward(inputs), None


class Unflattened(Linear):
    def forward(self, inputs):
        return self.layer(inputs)


class Wide(Linear):
    def __init__(self, lags, columns, horizon, targets, width):
        super().__init__(lags, columns, horizon, targets)
        self.extra = nn.Parameter(torch.zeros(width))


class Weightless(Linear):
    def __init__(self, **sizes):
        super().__init__(**sizes)
        self.requires_grad_(False)


class Mean(RegressorMixin, BaseEstimator):
    def __init__(self, copies=1):
        self.copies = copies

    def fit(self, features, targets):
        self.mean_ = targets.mean()
        return self

    def predict(self, features):
        return np.full((len(features), self.copies), self.mean_).squeeze()
