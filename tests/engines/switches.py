"""These helpers change which engines run, and when."""

from ksa.engines import branch_and_bound, portfolio
from ksa.engines.cp_sat import engine as cp_sat
from ksa.kernels import _native


def use_only(monkeypatch, *engines):
    monkeypatch.setattr(portfolio, "ENGINES", engines)


def switch_off(monkeypatch, *engines):
    use_only(monkeypatch, *(one for one in portfolio.ENGINES if one not in engines))


def shorten_the_trial(monkeypatch, work):
    """Lets the general engines start after so much branch and bound."""
    monkeypatch.setattr(branch_and_bound, "TRIAL_WORK", work)
    monkeypatch.setattr(branch_and_bound, "TRIAL_WORK_PER_CELL", 0)
    monkeypatch.setattr(branch_and_bound, "LEAD_WORK", work)


def shorten_cp_sats_first_attempt(monkeypatch, seconds):
    monkeypatch.setattr(cp_sat, "LEAN_SECONDS", seconds)


def skip_the_easy_ways(monkeypatch):
    for name in "solve_few", "solve_easy":
        monkeypatch.setattr(_native, name, lambda *arguments: None)
