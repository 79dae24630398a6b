import os
import subprocess
import sys

import numpy as np
import pytest
from scipy.special import ellipe

from tsrepro.data.curves import trace
from tsrepro.data.trigonometry import cosine, sine

CHECKSUMS = """
import numpy as np
from tsrepro.data.curves import Curve
from tsrepro.data.oscillators import Oscillators
curves = [Curve(curve=name, length=600, noise=0.05) for name in ("ellipse", "eight")]
for dataset in [*curves, Oscillators(waves=8, length=6000, balanced=False, changes=[100])]:
    print(dataset.load(np.random.default_rng(0)).checksum[:12])
"""


def test_our_sine_and_cosine_are_numpys_but_for_the_last_bit(rng):
    angles = np.r_[rng.uniform(-7, 7, 1000), rng.uniform(-1e6, 1e6, 1000), np.arange(-4, 5) * np.pi / 2]
    np.testing.assert_allclose([sine(angles), cosine(angles)], [np.sin(angles), np.cos(angles)], rtol=0, atol=5e-16)


@pytest.mark.parametrize("plain", [False, True])
def test_signals_have_the_same_bits_with_and_without_vector_instructions(plain):
    """The checksums are part of job ids, so they are the same on every machine, or the reference is not found."""
    environment = dict(os.environ)
    if plain:
        features = np.show_config("dicts")["SIMD Extensions"].get("found", [])
        environment["NPY_DISABLE_CPU_FEATURES"] = " ".join(features)
        environment["GLIBC_TUNABLES"] = "glibc.cpu.hwcaps=-AVX2,-FMA"
    run = subprocess.run([sys.executable, "-c", CHECKSUMS], env=environment, capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["d3324b1066ae", "f28a2ee0d27b", "4e3a871bf8c8"]


def test_each_stretch_is_the_waves_that_its_truth_names(load):
    series = load("mso_nonstationary", waves=6)
    angles = np.outer(np.arange(600), [0.2, 0.311, 0.42, 0.51, 0.63, 0.74])
    for rows, amplitudes in zip(np.split(np.arange(600), [100, 200]), series.truth["amplitudes"], strict=True):
        weights, residual, *_ = np.linalg.lstsq(np.c_[np.sin(angles), np.cos(angles)][rows], series.values[rows, 0])
        assert residual < 1e-20
        np.testing.assert_allclose(np.hypot(*weights.reshape(2, -1)), amplitudes)


def test_the_ellipse_is_turned_and_drawn_in_equal_steps():
    points = trace("ellipse", np.array([np.pi / 2]), 301)[0]
    np.testing.assert_allclose((points[:, 1] / 0.5) ** 2 + (points[:, 0] / 0.264) ** 2, 1, atol=2e-4)
    perimeter = 4 * 0.5 * ellipe(1 - 0.528**2)
    np.testing.assert_allclose(np.hypot(*np.diff(points, axis=0).T), perimeter / 300, rtol=1e-3)


def test_the_eight_lies_on_booths_lemniscate_and_crosses_itself():
    x, y = trace("eight", np.zeros(1), 300)[0].T * 42**0.5 / 0.5
    np.testing.assert_allclose((x**2 + y**2) ** 2, 42 * x**2 - 38 * y**2, atol=1)  # of up to 1764; it is a polygon
    assert np.sign(y[[30, 110, 180, 260]]).tolist() == [1, -1, 1, -1]


def test_noise_is_uniform_within_its_strength(load):
    noise = load("ellipse", noise=0.05).values - load("ellipse").values
    assert (np.abs(noise).max(), noise.std()) == pytest.approx((0.05, 0.05 / 3**0.5), rel=0.05)
