"""DLinear, the example for `model=torch`. It is plain PyTorch, and knows nothing of tsrepro."""

from torch import Tensor, nn
from torch.nn.functional import avg_pool1d, pad


class DLinear(nn.Module):
    """ŷ = Wₜ t + Wᵣ (x − t) + b  (Zeng, Chen, Zhang and Xu, 2023).

    x is the `lags` past values of one target, and its trend t is their moving average over `kernel` rows, for which
    the first and the last value are repeated. All targets share the weights, and other columns are not read.
    """

    def __init__(self, lags: int, columns: int, horizon: int, targets: int, kernel: int = 25) -> None:
        super().__init__()
        self.targets = targets
        self.kernel = kernel
        self.of_trend = nn.Linear(lags, horizon)
        self.of_remainder = nn.Linear(lags, horizon)

    def forward(self, inputs: Tensor) -> Tensor:
        series = inputs[:, :, : self.targets].transpose(1, 2)  # (batch, targets, lags)
        padded = pad(series, ((self.kernel - 1) // 2, self.kernel // 2), mode="replicate")
        trend = avg_pool1d(padded, self.kernel, stride=1)
        forecast = self.of_trend(trend) + self.of_remainder(series - trend)
        return forecast.transpose(1, 2)
