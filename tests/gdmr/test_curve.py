import itertools
import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import gamma

import bassbook as bb
from bassbook import bass, gdmr
from bassbook.gdmr import fractional


def by_quadrature(t, p, q, order):
    """Adaptive quadrature in short pieces. The last takes out f(t), which tames the kernel."""

    def f(s):
        decay = math.exp(-(p + q) * s)
        return (p + q) ** 2 / p * decay / (1 + q / p * decay) ** 2

    near, tight = min(t, 1 / (p + q)), {"epsabs": 0, "epsrel": 1e-10, "limit": 200}
    tight_near = tight | {"epsabs": 1e-13 * f(t)}
    total = f(t) * near**order / order
    total += quad(lambda a: a ** (order - 1) * (f(t - a) - f(t)), 0, near, **tight_near)[0]
    edges = np.linspace(near, t, 30)
    total += sum(
        quad(lambda a: a ** (order - 1) * f(t - a), *ends, **tight)[0]
        for ends in itertools.pairwise(edges)
    )
    return total / gamma(order)


@pytest.mark.parametrize("beta", [1e-9, 0.01, 0.5, 0.99, 1])
@pytest.mark.parametrize(("p", "q"), [*itertools.product([1e-5, 0.2], [0, 0.3, 2]), (0.003, 0.769)])
def test_rate_and_cumulative_to_eight_digits(p, q, beta):
    t = [0.01, 1, 7.3, 20, 29, 60, 100, 200]
    for ours, order in [(bb.gdmr_sales, beta), (gdmr.cumulative, beta + 1)]:
        expected = [by_quadrature(x, p, q, order) for x in t]
        np.testing.assert_allclose(ours(t, p, q, 1, beta), expected, rtol=1e-8)
        np.testing.assert_allclose([ours(x, p, q, 1, beta) for x in t], expected, rtol=1e-8)


def test_the_two_limits_and_launch():
    t = np.linspace(0, 200, 401)
    np.testing.assert_allclose(
        bb.gdmr_sales(t, 0.01, 1.5, 3, 0), bass.rate(t, 0.01, 1.5, 3), rtol=1e-12
    )
    np.testing.assert_allclose(
        bb.gdmr_sales(t, 0.01, 1.5, 3, 1), bass.cumulative(t, 0.01, 1.5, 3), rtol=1e-8
    )
    assert bb.gdmr_sales(0, 0.01, 1.5, 3, 0.5) == 0


@pytest.mark.parametrize(("a", "b"), [(0.5, 0.5), (0.3, 0.4), (0.9, 0.1)])
def test_semigroup(a, b):
    inner = quad(
        lambda s: float(bb.gdmr_sales(s, 0.02, 0.6, 1, a)),
        0,
        12,
        weight="alg",
        wvar=(0, b - 1),
        epsrel=1e-10,
        limit=200,
    )
    assert inner[0] / gamma(b) == pytest.approx(
        float(bb.gdmr_sales(12, 0.02, 0.6, 1, a + b)), rel=1e-8
    )


@pytest.mark.parametrize("beta", [0, 1e-9, 0.4, 1])
def test_a_period_is_the_area_under_the_rate_even_far_in_the_tail(beta):
    def rate(s):
        return float(bb.gdmr_sales(s, 0.02, 0.9, 5, beta, h=2))

    expected = [quad(rate, t - 1, t, epsabs=0, epsrel=1e-10)[0] for t in (1, 5, 30, 200)]
    np.testing.assert_allclose(
        gdmr.sales([1, 5, 30, 200], 0.02, 0.9, 5, beta, h=2), expected, rtol=1e-8
    )


def test_intercept_and_scale():
    plain = gdmr.cumulative([2, 9], 0.02, 0.6, 10, 0.4)
    np.testing.assert_allclose(
        gdmr.cumulative([2, 9], 0.02, 0.6, 10, 0.4, h=3, s0=2), 3 * plain + [4, 18]
    )


def test_early_repeats_are_negative_and_not_clipped():
    parts = gdmr.split([1, 5], 0.052, 1.17, 153, 0.48, form="point")
    assert parts["repeat"].iloc[0] < 0 < parts["repeat"].iloc[1]
    np.testing.assert_allclose(parts["first_time"] + parts["repeat"], parts["total"])


def test_kernel():
    assert gdmr.kernel(4, 0.5) == pytest.approx(0.5 / math.sqrt(math.pi))
    assert gdmr.kernel(4, 0) == 0 and gdmr.kernel(4, 1) == 1


@pytest.mark.parametrize(
    ("p", "q", "beta"), [(0.005, 0.6, 0), (0.005, 0.6, 0.5), (0.2, 0.1, 0.05), (0.03, 0.4, 0.999)]
)
def test_peak(p, q, beta):
    t = np.linspace(0, 50, 10_001)
    rates = bb.gdmr_sales(t, p, q, 1, beta)
    time, height = gdmr.peak(p, q, 1, beta)
    assert time == pytest.approx(t[rates.argmax()], abs=0.005)
    assert rates.max() <= height * (1 + 1e-9)
    assert gdmr.peak(p, q, 1, 1) is None


def test_the_papers_operator_converges():
    t = [1, 10, 20]
    exact = [by_quadrature(x, 0.005, 0.6, 0.5) for x in t]
    errors = [
        np.abs(fractional.paper_operator(t, 0.005, 0.6, 1, 0.5, n=n, k=k) / exact - 1).max()
        for n, k in [(8, 1), (24, 3), (128, 8)]
    ]
    assert errors[0] > errors[1] > errors[2] and errors[2] < 1e-9
    assert fractional.spouge(2.5, 10) == pytest.approx(math.gamma(2.5), rel=1e-10)


def test_beta_outside_its_range():
    with pytest.raises(bb.InputError, match="beta must be at least 0 and at most 1"):
        bb.gdmr_sales(1, 0.01, 0.5, 1, 1.2)
