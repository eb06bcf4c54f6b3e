"""Errors and warnings. Each message is one line that names the cause and the cure."""


class KsaError(Exception):
    """Base of every error that ksa raises on purpose."""


class InputError(KsaError, ValueError):
    """An instance, a file or an option cannot be used as given."""


class Infeasible(InputError):
    """No choice keeps every constraint. A solver gives the cause, and `of` adds the instance."""

    def of(self, name: str) -> "Infeasible":
        return Infeasible(f"{name} has no feasible choice: {self}")


class Unfinished(KsaError):
    """The search stopped before it found any choice, or proved that there is none."""


class Unbounded(KsaError):
    """Unlimited items let the objective grow for ever."""


class MachineError(KsaError, RuntimeError):
    """This machine cannot do what was asked: it has no GPU, say, or its disk is full."""


class KsaWarning(UserWarning):
    """ksa went on, but made an assumption that the user should know of."""
