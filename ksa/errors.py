"""These are ksa's errors and warnings. Each message is one line with the cause and the cure."""

from collections.abc import Iterable


class KsaError(Exception):
    """Every error that ksa raises on purpose is one of these."""


class InputError(KsaError, ValueError):
    """An instance, a file or an option cannot be used as given."""


class Infeasible(InputError):
    """No choice keeps every rule. `rules` names those that clash, in the user's words."""

    def __init__(
        self, message: str = "no choice keeps all its limits; loosen one", rules: Iterable[str] = ()
    ) -> None:
        super().__init__(message)
        self.rules = tuple(rules)


class Unfinished(KsaError):
    """The search stopped before it found any choice, or proved that there is none."""


class Unbounded(KsaError):
    """Unlimited items let the objective grow for ever."""


class MachineError(KsaError, RuntimeError):
    """This machine cannot do what was asked: it has no GPU, say, or its disk is full."""


class KsaWarning(UserWarning):
    """ksa went on, but made an assumption that the user should know of."""
