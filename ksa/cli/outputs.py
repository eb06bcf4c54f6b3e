"""This module holds what the commands that search say and check before they begin."""

from pathlib import Path

from ksa.errors import InputError
from ksa.files import check_output
from ksa.instance import Instance

HINT = "a proof may take very long; Ctrl-C or --time-limit gives the best so far"


def check_the_output(output: Path, instances: list[Instance]) -> None:
    """Refuses an unusable --output before the search, which may be long."""
    if len(instances) > 1:
        raise InputError(f"--output takes one instance, not {len(instances)}; pick with --instance")
    if output.name.lower().removesuffix(".gz").endswith((".lp", ".mps")):
        raise InputError("--output writes the chosen rows; for the model, use ksa export")
    if output.suffix.lower() in (".xlsm", ".xls", ".ods", ".json"):
        raise InputError(f"--output cannot write {output.suffix}; end its name with .csv or .xlsx")
    check_output(output)
