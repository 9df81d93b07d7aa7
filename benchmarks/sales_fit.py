"""Whether sales made from known settings lead back to them, and how long the fit takes."""

import time
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.distributor import distributor_study
from benchmarks.table import Cells, Table, Trial
from cfl_excel import Problem
from cfl_excel.model.actuals import compare_with_sales

_TRUE_SETTINGS = {"halving_distance": 100.0, "distance_exponent": 1.5}
_TRUE_SHARE = 0.35


def tables() -> dict[str, Table]:
    """The table `sales-fit`."""
    about = "The best fit to `Sales today`, on sales made from known settings."
    headings = ("True setting", "Fitted", "True share", "Fitted share", "Error left", "Seconds")
    cases = {
        f"{form}-{customers}-noise-{noise:.0%}": partial(_row, form, customers, noise)
        for form in _TRUE_SETTINGS
        for customers in (100, 5000)
        for noise in (0.0, 0.1)
    }
    return {"sales-fit": Table(about, headings, cases)}


def _row(form: str, customers: int, noise: float, trial: Trial) -> Cells:
    true = _TRUE_SETTINGS[form]
    market = distributor_study("shared", 20, customers, trial.seed)
    market = market.with_settings(**{"halving_distance": None, form: true})
    sold = _with_sales(market.with_settings(leader_share_today=_TRUE_SHARE), noise, trial.seed)
    guessed = sold.with_settings(**{form: 2 * true}, leader_share_today=None)
    started = time.perf_counter()
    fit = compare_with_sales(guessed).best_fit
    seconds = time.perf_counter() - started
    shares = f"{_TRUE_SHARE:.1%}", f"{fit.leader_share_today:.1%}"
    return f"{true:g}", f"{fit.distance_setting:.4g}", *shares, f"{fit.error:.1%}", f"{seconds:.2f}"


def _with_sales(problem: Problem, noise: float, seed: int) -> Problem:
    """The model's own figures as `Sales today`, each with a relative error of that size."""
    blank = replace(problem, customers=tuple(replace(c, sales_today=0) for c in problem.customers))
    modelled = {sales.name: sales.model for sales in compare_with_sales(blank).customers}
    factors = np.random.default_rng(seed).normal(1, noise, len(problem.customers))
    customers = [
        replace(c, sales_today=min(modelled[c.name] * factor, c.demand))
        for c, factor in zip(problem.customers, factors, strict=True)
    ]
    return replace(problem, customers=tuple(customers))
