"""A model that notes each training in `trained.txt`, and goes wrong as asked until a file `mended` exists."""

import os
import signal
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np


@dataclass
class Faulty:
    fault: str
    number: int
    pause: float
    lookback = 1

    def reset(self, shape, rng):
        self.gain = 1 + rng.random()

    def fit(self, task):
        with Path("trained.txt").open("a") as notes:
            print(self.fault, self.number, self.gain, file=notes)
        time.sleep(self.pause)
        fault = "none" if Path("mended").exists() else self.fault
        if fault == "raises":
            raise RuntimeError("on purpose")
        if fault == "dies":
            os.kill(os.getpid(), signal.SIGKILL)
        if fault == "diverges" and self.gain > 1.5:
            self.gain = np.nan

    def predict(self, span):
        return span.inputs(1) * self.gain + self.number

    def state(self):
        return {}
