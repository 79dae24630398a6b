"""The layout of a one-hidden-layer network's weights, as its compiled kernels read it."""

from typing import Literal, NamedTuple

ActivationName = Literal["linear", "tanh", "scaled_tanh", "sigmoid"]


class Activation(NamedTuple):
    """gain × tanh(slope × x) + offset, or x itself where the gain is zero."""

    gain: float
    slope: float
    offset: float


ACTIVATIONS: dict[ActivationName, Activation] = {
    "linear": Activation(0.0, 0.0, 0.0),
    "tanh": Activation(1.0, 1.0, 0.0),
    "scaled_tanh": Activation(1.7159, 2 / 3, 0.0),  # LeCun et al., "Efficient BackProp"
    "sigmoid": Activation(0.5, 0.5, 0.5),
}


class Wiring(NamedTuple):
    """The sizes and activations of a network with one hidden layer.

    Its weights are one flat vector: each hidden unit's in turn, then the output unit's.

    A hidden unit reads, in this order, `inputs` pattern values (the last is the constant 1), the
    `context` hidden activations of the step before, its network's last `feedback` outputs and their
    last `errors` errors (both newest first). The output unit reads the hidden units and a constant 1.
    """

    inputs: int
    hidden: int
    context: int
    feedback: int
    errors: int
    hidden_activation: Activation
    output_activation: Activation

    @property
    def fan_in(self) -> int:
        """The number of values that a hidden unit reads."""
        return self.inputs + self.fed_back

    @property
    def fed_back(self) -> int:
        """The number of values that a hidden unit reads from earlier steps. They are the network's state."""
        return self.context + self.feedback + self.errors
