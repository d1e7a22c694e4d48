"""Four ways to estimate the Bass model."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import kl_div

from ..core import Fit, Parameter, fit_model
from ..core.fit import conclude, periods_needed
from ..core.model import check_fixed
from ..core.optimize import minimize
from ..core.precision import jacobian, standard_errors
from ..core.problem import Problem
from ..core.series import Observations, observe, require
from ..core.types import Array, PeriodLike, SeriesLike, Values
from ..errors import InputError, check_choice, check_count
from . import curve as bass
from . import generalized
from .clock import Clock
from .shocks import Dates, read_shocks


def fit_bass(
    sales: SeriesLike,
    method: str = "nls",
    *,
    fixed: Mapping[str, float] | None = None,
    launch: PeriodLike | None = None,
    allow_missing: bool = False,
    sample_size: int | None = None,
    errors: str = "constant",
    shocks: Sequence[Dates] | None = None,
    price: SeriesLike | None = None,
    advertising: SeriesLike | None = None,
) -> Fit:
    """Fit the Bass model to per-period `sales`; the parameters are `p`, `q` and `m`.

    Args:
        sales: A list, array or Series whose index holds the periods.
        method: `"nls"` matches m (F(t) - F(t - 1)) to each period (Srinivasan and Mason 1986).
            `"nls-cumulative"` matches running totals. `"ols"` is Bass's (1969) regression on
            earlier sales and their square. `"mle"` is maximum likelihood for counts from a
            known sample (Schmittlein and Mahajan 1982).
        fixed: Parameters to hold at given values, such as `{"m": 1e6}`.
        launch: The first period on sale, if it precedes the data. NLS only.
        allow_missing: Leave out periods that hold NaN. NLS only.
        sample_size: How many people were followed, adopters or not. Needed by `"mle"`.
        errors: For `"nls"`. `"constant"` errors are independent and of one size. `"proportional"`
            ones grow with sales, so logarithms are matched. `"persistent"` ones also carry over
            to the next period: this adds their autocorrelation `rho`, and `predict` lets the last
            error fade.
        shocks: Pairs of a first and a last period, such as `[(2020, 2023)]`, in which the market
            runs faster by the fractions `shock_1`, `shock_2` and so on (Bass, Krishnan and Jain
            1994). In place of the last period, `None` means for good, and `"fading"` adds the rate
            `fade_1`. `"estimate"` in place of either adds `first_1` or `last_1`, a period's
            number since launch. A shock after the data needs a fixed size. NLS only.
        price: A price for each period, which adds the coefficient `gamma`. A Series may run past
            the sales, to give `predict` its future prices; then the last one is held.
        advertising: Likewise for advertising, with the coefficient `delta`.

    Example:
        >>> import bassbook as bb
        >>> fit = bb.fit_bass(bb.bass.sales(range(1, 11), p=0.01, q=0.5, m=1000))
        >>> fit
        <Fit of Bass: p=0.01, q=0.5, m=1000>
        >>> cars = bb.load("germany_cars")["battery"]
        >>> print(f"{bb.fit_bass(cars, shocks=[(2020, 2023)]).params['shock_1']:.2f}")
        0.59
    """
    check_choice("method", method, ("nls", "nls-cumulative", "ols", "mle"))
    if (method == "mle") != (sample_size is not None):
        raise InputError(
            "method='mle' and sample_size, the number of people followed, go together."
        )
    clocked = not (shocks is None and price is None and advertising is None)
    if method.startswith("nls"):
        fit = partial(
            fit_model, sales=sales, cumulative=method == "nls-cumulative",
            fixed=fixed, launch=launch, allow_missing=allow_missing, errors=errors,
        )  # fmt: skip
        if not clocked:
            return fit(bass.MODEL)
        data = observe(sales, launch=launch, allow_missing=allow_missing)
        clock = Clock.from_inputs(sales, data, price=price, advertising=advertising)
        clock = replace(clock, shocks=read_shocks([] if shocks is None else shocks, data))
        return generalized.reviewed(fit(generalized.model(clock, data, fixed)), clock)

    if clocked:
        raise InputError(f"method={method!r} takes no shocks, price or advertising. Use 'nls'.")
    if errors != "constant":
        raise InputError(f"errors={errors!r} is an option of method='nls' only.")
    data = observe(sales, launch=launch, allow_missing=allow_missing)
    if data.t[0] > 1 or data.series.hasnans:
        raise InputError(
            f"method={method!r} needs the sales of every period since launch. "
            "Use method='nls' for a series that starts late or has gaps."
        )
    held = check_fixed(fixed, bass.PARAMETERS)
    require(
        len(data.t),
        periods_needed(3 - len(held), bass.MODEL),
        f"Estimating {3 - len(held)} parameters",
    )
    if method == "ols":
        return _ols(data, held)
    return _mle(data, held, check_count("sample_size", sample_size))


def _ols(data: Observations, held: Values) -> Fit:
    y = data.series.to_numpy()
    total = float(y.sum())
    before = np.cumsum(y) - y

    regression = partial(_regression, before)
    signed = (Parameter("p", -np.inf), Parameter("q", -np.inf))
    free = [p for p in (*signed, Parameter("m", 1e-6 * total, 1e9 * total, log=True))
            if p.name not in held]  # fmt: skip
    if held:  # no longer a linear regression, but the same equation and the same criterion
        start = Problem(bass.MODEL, data.t, y, fixed=held).solve()
        starts = [start, start | {"m": 2 * total}]
        values = start | minimize(lambda v: (regression(held | v) - y) / total, free, starts)
    else:
        values = _quadratic(before, y)
    doubts = [
        f"OLS gives a negative {name} ({values[name]:.3g}), which has no meaning in the Bass "
        "model. Use method='nls', which keeps it in range."
        for name in ("p", "q")
        if values[name] < 0
    ]
    dof = len(y) - len(free)
    variance = float(np.sum((regression(values) - y) ** 2)) / dof if dof else np.inf
    errors = standard_errors(jacobian(regression, values, free), variance)
    curve = partial(_ols_curve, before, total, values)
    model = replace(bass.MODEL, continuous=False)
    return conclude(model, "OLS regression", data, values, free, errors, dof, curve, doubts=doubts)


def _regression(before: Array, v: Values) -> Array:
    """Each period's sales, given the adopters `before` it."""
    return (v["p"] + v["q"] * before / v["m"]) * (v["m"] - before)


def _ols_curve(before: Array, total: float, values: Values, t: Array) -> Array:
    """The regression within the data, and after them the recursion from the observed `total`."""
    p, q, m = values.values()
    ahead = bass.recursion(max(1, int(t[-1]) - len(before)), p, q, m, adopted=total)
    return np.concatenate([_regression(before, values), ahead])[t.astype(int) - 1]


def _quadratic(before: Array, y: Array) -> Values:
    """Solve y = a + b N + c N², where a = p m, b = q - p and c = -q / m."""
    total = y.sum()
    design = np.vander(before / total, 3, increasing=True)
    (a, b, c), _, rank, _ = np.linalg.lstsq(design, y / total)
    b, c = (0.0 if abs(x) < 1e-12 else x for x in (b, c))  # rounding noise is not curvature
    discriminant = b * b - 4 * a * c
    # q + p is the root of the discriminant and q - p is b; this form also holds at c = 0.
    p = (np.sqrt(max(discriminant, 0.0)) - b) / 2
    if rank < 3 or discriminant < 0 or a * p <= 0:
        raise InputError(
            "OLS has no valid solution: the fitted parabola gives no positive market size m, "
            "as happens when sales show no sign of saturation. Use method='nls'."
        )
    return {"p": float(p), "q": float(p + b), "m": float(total * a / p)}


def _mle(data: Observations, held: Values, size: int) -> Fit:
    y = data.series.to_numpy()
    if (y % 1).any():
        raise InputError(
            f"Maximum likelihood needs counts of people, but period "
            f"{data.series.index[(y % 1 > 0).argmax()]} has a fraction. Use method='nls'."
        )
    if y.sum() > size or not y.sum() <= held.get("m", size) <= size:
        raise InputError(
            f"The data hold {y.sum():,.0f} adopters. sample_size ({size:,}) must be at least "
            "that, and a fixed m must lie between the two."
        )
    counts = np.append(y, size - y.sum())  # the last cell: those who had not adopted by the end

    def expected(v: Values) -> Array:
        adopters = v["m"] * bass.period_share(data.t, v["p"], v["q"])
        return np.maximum(np.append(adopters, size - adopters.sum()), 1e-100)

    def complete(v: Values) -> Values:
        p, q = (held | v)["p"], (held | v)["q"]
        best_m = min(y.sum() / bass.share(data.t[-1], p, q), size)
        return {"p": p, "q": q, "m": held.get("m", float(best_m))}

    def deviance(v: Values) -> Array:
        """Residuals whose sum of squares is -2 log likelihood, up to a constant."""
        mean = expected(complete(v))
        return np.sign(counts - mean) * np.sqrt(2 * np.abs(kl_div(counts, mean)))

    shaping = [p for p in bass.PARAMETERS[:2] if p.name not in held]
    starts = [Problem(bass.MODEL, data.t, y, fixed=held).solve(), {"p": 1 / len(y), "q": 0.1}]
    values = complete(minimize(deviance, shaping, starts))
    free = shaping + ([] if "m" in held else [Parameter("m", 0.0, size)])
    mean = expected(values)
    used = mean > 1e-9  # J'J of these scaled slopes is the multinomial's Fisher information
    slopes = jacobian(expected, values, free)[used] / np.sqrt(mean[used, None])
    return conclude(
        bass.MODEL, f"maximum likelihood for a sample of {size:,}", data, values, free,
        standard_errors(slopes, 1.0), np.inf, partial(bass.sales, **values),
    )  # fmt: skip
