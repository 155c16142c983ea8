"""Draws a record for each of many models, fits it with statsmodels, and prints both as JSON. An argument is the seed."""

import json
import sys
import time
import warnings

import numpy as np
import statsmodels.api as sm
from scipy.signal import lfilter

warnings.simplefilter("ignore")
normal = np.random.default_rng(int(sys.argv[1]) if len(sys.argv) > 1 else 1).normal


def walk(rows, sd):
    return np.cumsum(normal(0, sd, rows))


def level(rows):
    return walk(rows, 0.5) + normal(size=rows)


def trend(rows):
    return level(rows) + np.cumsum(walk(rows, 0.05))


def season(rows, period):
    angle = 2 * np.pi * np.arange(rows) / period
    return (3 + walk(rows, 0.05)) * np.sin(angle) + (1 + walk(rows, 0.05)) * np.cos(2 * angle)


def arma(rows, ar, ma):
    return lfilter([1, *ma], [1, *(-np.array(ar))], normal(size=rows + 100))[100:]


def vector_ar(rows, size, order, push=0):
    first, y = 0.5 * np.eye(size) + 0.2 * np.eye(size, k=1), normal(size=(rows, size)) + push
    y += 0.5 * normal(size=(rows, 1))
    for t in range(2, rows):
        y[t] += first @ y[t - 1] - 0.3 * (order - 1) * y[t - 2]
    return y


def factors(rows, dampings, sensors):
    loadings = np.cos(np.outer(np.arange(1, len(dampings) + 1), np.arange(sensors)))
    return np.transpose([arma(rows, [damping], []) for damping in dampings]) @ loadings + normal(size=(rows, sensors))


def with_gaps(y):
    return np.where(normal(size=y.shape) > 1.28, np.nan, y)


def components(**parts):
    return lambda y, u: sm.tsa.UnobservedComponents(y, exog=u, use_exact_diffuse=True, **parts)


def sarimax(p, d, q, **more):
    return lambda y, u: sm.tsa.SARIMAX(y, exog=u, order=(p, d, q), use_exact_diffuse=d > 0 or u is not None, **more)


def varmax(p):
    return lambda y, u: sm.tsa.VARMAX(y, exog=u, order=(p, 0), trend="n")


def dynamic_factor(count):
    return lambda y, u: sm.tsa.DynamicFactor(y, k_factors=count, factor_order=1)


def waves(*seasons):
    return [{"period": period, "harmonics": harmonics} for period, harmonics in seasons]


class Track(sm.tsa.statespace.MLEModel):
    """A position and a velocity on each of two axes. The parameters are the four deviations."""

    start_params = np.ones(4)

    def __init__(self, y, u):
        super().__init__(y, k_states=4, k_posdef=2, initialization="diffuse")
        self["transition"] = np.kron(np.eye(2), [[1, 1], [0, 1]])
        self["selection"] = np.kron(np.eye(2), [[0.5], [1]])
        self["design"] = np.kron(np.eye(2), [[1, 0]])

    def update(self, params, **options):
        variances = super().update(params, **options) ** 2
        self["state_cov"], self["obs_cov"] = np.diag(variances[:2]), np.diag(variances[2:])


INPUTS = normal(size=(400, 2))
LEVEL, TREND = {"level": "llevel"}, {"level": "lltrend"}
CYCLE = {"cycle": True, "stochastic_cycle": True, "damped_cycle": True, "cycle_period_bounds": (4, 40)}
NOISY = {"measurement_error": True}

# The record, its model, and its inputs if it has any.
CASES = {
    "level, 30 rows": (level(30), components(**LEVEL)),
    "level, 100 rows": (level(100), components(**LEVEL)),
    "level, 10,000 rows": (level(10_000), components(**LEVEL)),
    "level, 10,000 rows with gaps": (with_gaps(level(10_000)), components(**LEVEL)),
    "trend with gaps": (with_gaps(trend(1000)), components(**TREND)),
    "trend and season": (trend(240) + season(240, 12), components(**TREND, freq_seasonal=waves((12, 5)))),
    "trend and 52 weeks": (trend(520) + season(520, 52), components(**TREND, freq_seasonal=waves((52, 10)))),
    "level, day and week": (
        with_gaps(level(1500) + season(1500, 24) + season(1500, 168)),
        components(**LEVEL, freq_seasonal=waves((24, 8), (168, 5))),
    ),
    "12 dummies, as matrices": (level(144) + season(144, 12), components(**LEVEL, seasonal=12)),
    "52 dummies, as matrices": (level(416) + season(416, 52), components(**LEVEL, seasonal=52)),
    "level and AR(1)": (walk(500, 0.2) + arma(500, [0.7], []) + normal(size=500), components(**LEVEL, autoregressive=1)),
    "level and cycle": (level(300) + arma(300, [1.6, -0.85], []), components(**LEVEL, **CYCLE)),
    "level and two inputs": (level(400) + INPUTS @ [2, -1], components(**LEVEL, mle_regression=False), INPUTS),
    "AR(1)": (arma(200, [0.7], []), sarimax(1, 0, 0)),
    "AR(1), 10,000 rows": (arma(10_000, [0.7], []), sarimax(1, 0, 0)),
    "AR(8)": (arma(500, [0.5, -0.3, 0.2, 0, 0, 0.1, 0, -0.2], []), sarimax(8, 0, 0)),
    "AR at lags 1 and 12": (arma(300, [0.4, *[0] * 10, 0.4], []), sarimax([1, 12], 0, 0)),
    "MA(3)": (arma(300, [], [0.6, 0.3, -0.2]), sarimax(0, 0, 3)),
    "ARMA(1, 1), 50 rows": (arma(50, [0.7], [0.4]), sarimax(1, 0, 1)),
    "ARMA(1, 1)": (arma(200, [0.7], [0.4]), sarimax(1, 0, 1)),
    "ARMA(1, 1), as matrices": (arma(200, [0.7], [0.4]), sarimax(1, 0, 1)),
    "ARMA(2, 1) with gaps": (with_gaps(arma(1000, [1.2, -0.5], [0.4])), sarimax(2, 0, 1)),
    "ARMA(2, 2), 2,000 rows": (arma(2000, [1.2, -0.5], [0.4, 0.3]), sarimax(2, 0, 2)),
    "ARMA(4, 3)": (arma(600, [0.9, -0.7, 0.5, -0.4], [0.5, 0.4, 0.5]), sarimax(4, 0, 3)),
    "ARMA(1, 1) and two inputs": (
        arma(400, [0.7], [0.4]) + INPUTS @ [2, -1],
        sarimax(1, 0, 1, mle_regression=False),
        INPUTS,
    ),
    "ARIMA(1, 1, 1), as matrices": (np.cumsum(arma(300, [0.6], [0.3])), sarimax(1, 1, 1)),
    "airline, as polynomials": (
        lfilter([1, *[0] * 11, -0.6], [1, *[0] * 11, -1], np.cumsum(arma(144, [], [-0.4]))),
        sarimax(0, 1, 1, seasonal_order=(0, 1, 1, 12)),
    ),
    "AR(1) in noise, as wiener": (arma(500, [0.8], []) + normal(size=500), sarimax(1, 0, 0, **NOISY)),
    "AR(2) in noise, as polynomials": (arma(500, [1.4, -0.7], []) + normal(size=500), sarimax(2, 0, 0, **NOISY)),
    "one factor, three sensors": (factors(300, [0.8], 3), dynamic_factor(1)),
    "two factors, eight sensors": (with_gaps(factors(300, [0.8, 0.4], 8)), dynamic_factor(2)),
    "VAR(1) of two": (vector_ar(200, 2, 1), varmax(1)),
    "VAR(1) of two, two inputs": (vector_ar(400, 2, 1, INPUTS), varmax(1), INPUTS),
    "VAR(2) of three": (vector_ar(400, 3, 2), varmax(2)),
    "track on two axes": (with_gaps(np.transpose([np.cumsum(walk(1000, 0.2)) + normal(size=1000) for _ in "xy"])), Track),
}


def channels(table):
    return [[None if np.isnan(value) else value for value in channel] for channel in np.atleast_2d(table.T)]


def measure(y, make, u=None):
    """The median of five fits, or of as many as begin within a second."""
    times = []
    while len(times) < 5 and sum(times) < 1000:
        start = time.process_time()
        found = make(y, u).fit(disp=False)
        errors = found.bse
        times.append(1000 * (time.process_time() - start))
    data = {"y": channels(y)} | ({} if u is None else {"u": channels(u)})
    return {"data": data, "milliseconds": np.median(times), "logLikelihood": found.llf, "parameters": len(errors)}


json.dump({name: measure(*case) for name, case in CASES.items()}, sys.stdout)
