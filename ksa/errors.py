"""These are ksa's errors and warnings. Each message is one line with the cause and the cure."""

from collections.abc import Iterable

from ksa.flags import in_callers_words


class KsaError(Exception):
    """Is the base class of every error that ksa raises on purpose."""

    def __init__(self, message: str = "") -> None:
        super().__init__(in_callers_words(message))

    def __reduce__(self) -> tuple[object, ...]:
        # Another process gets the words as they are, whichever of its threads unpickles them.
        return _as_it_was, (type(self), *self.args), vars(self)


def _as_it_was(kind: type[KsaError], *arguments: object) -> KsaError:
    return kind.__new__(kind, *arguments)


class InputError(KsaError, ValueError):
    """Says that an instance, a file or an option cannot be used as given."""


class Infeasible(InputError):
    """Says that no choice keeps every rule. `rules` names those that clash, in the user's words."""

    def __init__(
        self, message: str = "no choice keeps all its limits; loosen one", rules: Iterable[str] = ()
    ) -> None:
        super().__init__(message)
        self.rules = tuple(map(in_callers_words, rules))


class Unfinished(KsaError):
    """Says that the search stopped before it found any choice or proved that there is none."""


class Unbounded(KsaError):
    """Says that unlimited items let the objective grow for ever."""


class MachineError(KsaError, RuntimeError):
    """Says that this machine cannot do what was asked, as when it has no GPU or a full disk."""


class KsaWarning(UserWarning):
    """Says that ksa went on, but made an assumption that the user should know of."""

    def __init__(self, message: str = "") -> None:
        super().__init__(in_callers_words(message))
