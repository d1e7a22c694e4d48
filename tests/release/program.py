"""A reader's program, written for release 0.1.0. It must run unchanged on every later one."""

import warnings
from importlib.metadata import entry_points
from pathlib import Path

import numpy as np
import pandas as pd

import bassbook as bb
import bassbook.display as show
import bassbook.rivals
import bassbook.simulation as simulation
from bassbook import bass, fractional, gdmr, ledger, seasonal, uncertainty
from bassbook.backtesting import Backtest
from bassbook.core import Model, Parameter, fit_model, mape, r2
from bassbook.curves import fit_curve
from bassbook.decomposition import Decomposition, decay, fit_joint, volume_share
from bassbook.exercises import check
from bassbook.gdmr_fit import fit_two_step
from bassbook.scenarios import Scenarios
from bassbook.sensitivity import sweep


def near(value, expected):
    np.testing.assert_allclose(value, expected, rtol=2e-3)


warnings.simplefilter("ignore", bb.FitWarning)
austria, ipad, ipod = (bb.load(name)["sales"] for name in ("austria", "ipad", "ipod"))

Path("sales.csv").write_text("Year;Units\n2020;1,5\n2021;4,25\n2022;9\n", "utf-8")
assert bb.read_sales("sales.csv", "Units", decimal=",").to_dict() == {
    2020: 1.5,
    2021: 4.25,
    2022: 9,
}

t = np.arange(1, 13)
clean = bass.sales(t, 0.01, 0.5, 1000)
fit = bb.fit_bass(clean, "nls", fixed={"m": 1000})
near(fit.params, [0.01, 0.5, 1000])
near(fit.predict(2), bass.sales([13, 14], 0.01, 0.5, 1000))
near(bass.cumulative(12, 0.01, 0.5, 1000), clean.sum())
near(bass.rate(bass.peak(0.01, 0.5, 1000)[0], 0.01, 0.5, 1000), 130.05)
near(bass.split(t, 0.01, 0.5, 1).sum(axis=1), bass.rate(t, 0.01, 0.5, 1))
near(bass.recursion(2, 0.01, 0.5, 1000), [10, 14.85])
assert isinstance(fit, bb.Fit) and fit.model == "Bass" and fit.fixed == ("m",)
assert isinstance(fit.summary(), str) and fit.summary().startswith("Bass, least squares")
assert fit.plot(2, unit="tonnes").get_ylabel().endswith("(tonnes)")

near(bb.fit_gdmr(ipad, "point").params, [0.0519, 1.1709, 152.84, 0.4785])
near(bb.gdmr_sales(10, 0.005, 0.6, 1, 0.5), 0.347812)
near(fractional.paper_operator(10, 0.005, 0.6, 1, 0.5, n=50, k=10), 0.347812)
near(gdmr.sales(t, 0.01, 0.5, 1, 0.3).sum(), gdmr.cumulative(12, 0.01, 0.5, 1, 0.3))
near(fit_two_step(gdmr.sales(t, 0.01, 0.5, 1000, 0.3), clean)[1].params["beta"], 0.3)
rival = bassbook.rivals.fit_rival(ipod, "bhl")
near(bassbook.rivals.components(11, "bhl", rival.params)["total"], rival.fitted)
assert fit_curve(ipod, "gompertz").r2 > 0.9 and fit_joint(austria).r2 > 0.9
counts = simulation.simulate(simulation.Market(life=4), 30, seed=1)
assert counts["first_time"].sum() == 1000 and len(simulation.paper_markets()) == 31

parts = bb.decompose(austria, 0.25, 0.5, 35)
assert isinstance(parts, Decomposition) and bb.project(parts, 2030, "decay").index[-1] == 2030
near([decay(7), volume_share(0.5, 3)], [0.4, 0.5])
assert len(sweep(austria, repeat_rate=[0.4, 0.5], until=2030)) == 2

found = bb.search_grid(bb.load("bev_stock").loc[2011:, "europe"], 260e6, 0.99)
assert isinstance(found, Scenarios) and len(found) == found.end_states()["count"].sum() == 689

ahead = bb.forecast(ipod, 3, 0.8)
ends = ("", "_lower", "_upper")
assert list(ahead) == [name + end for name in ("sales", "cumulative") for end in ends]
assert list(ahead.index) == [2015, 2016, 2017] and isinstance(ahead.attrs["diagnostics"], tuple)
test = bb.backtest(ipod, {"Bass": bb.fit_bass, "Ours": bb.forecast}, horizon=2)
assert isinstance(test, Backtest) and test.scores.at["naive", "relative_mae"] == 1
fit = bb.fit_bass(austria)
for table in (uncertainty.profile_intervals(fit), uncertainty.bootstrap_intervals(fit, seed=0)):
    assert table.at["m", "lower"] < fit.params["m"] < table.at["m", "upper"]
quarters = pd.Series([8, 9, 10, 13] * 3, pd.period_range("2020Q1", periods=12, freq="Q"))
near(seasonal.factors(quarters).iloc[-1], 1.3)
near(seasonal.yearly(quarters), [40, 40, 40])

parameters = (Parameter("rate", 0, 5), Parameter("m"))
fading = Model("Fading", parameters, lambda t, rate: np.exp(-rate * t), lambda _: {"rate": t / 9})
mine = fit_model(fading, 40 * np.exp(-0.3 * t))
near([*mine.params, r2(mine.sales, mine.fitted), mape([100], [90])], [0.3, 40, 1, 10])

ax = show.axes("Year", "Tonnes")
show.draw(ax, austria, "data", "Observed")
show.band(ax, austria * 0.9, austria * 1.1, "total")
assert "2025" in repr(show.table(parts.table, ".0f")) and "Table 4" in repr(show.beside("leo-4"))
assert set(ledger.compare("leo-7")["verdict"]) == {"reproduced"}
check("one-more-year", 321)

(command,) = entry_points(group="console_scripts", name="bassbook")
command.load()(["copy-book", "edition"])
