import numpy as np
import pytest

from tsrepro.models.networks.lstm.matmul_kernel import CASES, add_products, cut, multiply, new_panels, new_strips

SHAPES = [(1, 1), (4, 3), (7, 16), (33, 65), (70, 34)]


def filled(rng, count, rows):
    panels = new_panels(count, rows)
    panels[:, :rows] = rng.normal(size=(count, rows, CASES))
    return panels


@pytest.mark.parametrize("add", [False, True])
@pytest.mark.parametrize(("rows", "columns"), SHAPES)
def test_a_product_equals_numpys_and_spares_the_next_panel(rng, rows, columns, add):
    matrix, strips = rng.normal(size=(rows, columns)).astype(np.float32), new_strips(rows, columns)
    panel, out = filled(rng, 1, columns)[0], filled(rng, 2, rows)
    expected = out.copy()
    expected[0, :rows] = add * out[0, :rows] + matrix @ panel[:columns]
    cut(matrix, strips)
    multiply(strips, panel, out[0], add)
    np.testing.assert_allclose(out, expected, atol=1e-4)


@pytest.mark.parametrize(("rows", "columns"), SHAPES)
def test_products_add_up_over_steps_and_cases(rng, rows, columns):
    left, right, sums = filled(rng, 3, rows), filled(rng, 3, columns), filled(rng, -(-columns // CASES), rows)
    expected = np.hstack(sums)[:rows, :columns] + np.einsum("tic,tjc->ij", left[:, :rows], right[:, :columns])
    add_products(left, right, sums)
    np.testing.assert_allclose(np.hstack(sums)[:rows, :columns], expected, atol=1e-4)
