"""Draws a record for each of several models, fits it with statsmodels, and prints both as JSON."""

import json
import sys
import time
import warnings

import numpy as np
import statsmodels.api as sm
from scipy.signal import lfilter

warnings.simplefilter("ignore")
normal = np.random.default_rng(1).normal


def walk(rows, sd):
    return np.cumsum(normal(0, sd, rows))


def arma(rows, ar, ma):
    return lfilter([1, *ma], [1, *(-np.array(ar))], normal(size=rows + 100))[100:]


def components(**parts):
    return lambda y: sm.tsa.UnobservedComponents(y, use_exact_diffuse=True, **parts)


def sarimax(p, q):
    return lambda y: sm.tsa.SARIMAX(y, order=(p, 0, q))


def with_gaps(y):
    return np.where(normal(size=y.size) > 1.28, np.nan, y)


def monthly(rows):
    return walk(rows, 0.5) + np.cumsum(walk(rows, 0.05)) + 3 * np.sin(np.arange(rows) * np.pi / 6) + normal(size=rows)


CASES = {
    "level, 100 rows": (walk(100, 0.5) + normal(size=100), components(level="llevel")),
    "level, 10,000 rows": (walk(10_000, 0.5) + normal(size=10_000), components(level="llevel")),
    "trend with gaps": (with_gaps(walk(1000, 0.5) + np.cumsum(walk(1000, 0.05)) + normal(size=1000)), components(level="lltrend")),
    "trend and season": (monthly(240), components(level="lltrend", freq_seasonal=[{"period": 12, "harmonics": 5}])),
    "level and AR(1)": (walk(500, 0.2) + arma(500, [0.7], []) + normal(size=500), components(level="llevel", autoregressive=1)),
    "AR(1)": (arma(200, [0.7], []), sarimax(1, 0)),
    "ARMA(1, 1)": (arma(200, [0.7], [0.4]), sarimax(1, 1)),
    "ARMA(1, 1), as matrices": (arma(200, [0.7], [0.4]), sarimax(1, 1)),
    "ARMA(2, 2), 2,000 rows": (arma(2000, [1.2, -0.5], [0.4, 0.3]), sarimax(2, 2)),
    "one factor, three sensors": (
        np.outer(arma(300, [0.8], []), [1, 0.6, -0.8]) + normal(size=(300, 3)),
        lambda y: sm.tsa.DynamicFactor(y, k_factors=1, factor_order=1),
    ),
}


def measure(y, make):
    times = []
    for _ in range(5):
        start = time.process_time()
        found = make(y).fit(disp=False)
        errors = found.bse
        times.append(1000 * (time.process_time() - start))
    channels = [[None if np.isnan(value) else value for value in channel] for channel in np.atleast_2d(y.T)]
    return {"y": channels, "milliseconds": np.median(times), "logLikelihood": found.llf, "parameters": len(errors)}


json.dump({name: measure(*case) for name, case in CASES.items()}, sys.stdout)
