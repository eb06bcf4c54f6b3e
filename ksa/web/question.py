"""A question is what the page asks. It becomes ksa's options, and the command that repeats it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from ksa.errors import InputError
from ksa.formats.files.stock_file import stock_in
from ksa.formats.loading import load_many
from ksa.instance import Instance
from ksa.reading.options import PackOptions, ReadOptions, SplitOptions
from ksa.rules.language.names import is_plain
from ksa.rules.options import from_keywords
from ksa.rules.spellings import key_of
from ksa.views.commands import command_line
from ksa.web.fields import TABS, fields_of
from ksa.web.uploads import Upload, Uploads

MALFORMED = "the request is not one that the page makes; load the page again"
_OPTIONS = {"choose": ReadOptions, "pack": PackOptions, "split": SplitOptions}


@dataclass(frozen=True)
class Question:
    tab: str
    file: Upload
    stock: Upload | None
    values: dict[str, str]  # of the fields that are filled
    rules: tuple[str, ...]

    @classmethod
    def of(cls, sent: Any, uploads: Uploads) -> "Question":
        match sent:
            case {"tab": str(tab), "file": str(key), "values": dict(values), "rules": list(rules)}:
                texts = *values.values(), *rules
                is_known = tab in TABS and values.keys() <= fields_of(tab).keys()
                if is_known and all(isinstance(text, str) for text in texts):
                    values = {name: text for name, text in values.items() if text.strip()}
                    stock = uploads.get(values.pop("bins")) if "bins" in values else None
                    own = tuple(filter(None, map(str.strip, rules)))
                    return cls(tab, uploads.get(key), stock, values, own)
        raise InputError(MALFORMED)

    @property
    def budget_column(self) -> str | None:
        return self.values.get("weight_column")

    def without_its_budget(self) -> "Question":
        return replace(self, values={k: v for k, v in self.values.items() if k != "capacity"})

    def _given(self) -> Iterator[tuple[str, str]]:
        """Yields each option that is set, by its name in Python."""
        values = dict(self.values)
        way, goal, target = (values.pop(name, None) for name in ("way", "goal", "target"))
        if way == "closest":
            if goal is None or target is None:
                raise InputError("the goal is not complete; pick its column, and type the target")
            yield "closest", f"{goal if goal == 'count' else quoted(goal)} = {target}"
        elif goal is not None or way == "minimize":
            yield "minimize" if way == "minimize" else "maximize", goal or "profit"
        yield from values.items()
        yield from (("rule", rule) for rule in self.rules)

    def options(self, **further: Any) -> ReadOptions:
        given = list(self._given())
        options: dict[str, Any] = {name: text for name, text in given if name != "rule"}
        options["rules"] = [text for name, text in given if name == "rule"]
        options["name"], options["header"] = options.pop("instance", None), "header" not in options
        if options.get("delimiter") == "tab":
            options["delimiter"] = "\t"
        if self.stock:
            options["bins"] = stock_in(self.stock.data, self.stock.name, options.get("encoding"))
        return _OPTIONS[self.tab](**from_keywords(options), **further)

    def instance(self, **further: Any) -> Instance:
        first, *others = load_many([self.file.open()], self.options(**further))
        if others:
            raise InputError(
                f"{self.file.name} holds {len(others) + 1:,} instances; "
                f"name one such as {first.name!r} with --instance"
            )
        if first.model.bins and self.tab == "choose":
            raise InputError(f"{first.name} holds only sizes; open it under Pack or Split")
        return first

    def command(self, name: str | None = None, *further: str) -> str:
        """Gives the command that asks the same, in the folder where the file lies."""
        words = ["ksa", name or TABS[self.tab], _as_a_path(self.file.name)]
        words += ["--bins", _as_a_path(self.stock.name)] if self.stock else []
        for option, text in self._given():
            flag = f"--{option.replace('_', '-')}"
            words += ["--no-header"] if option == "header" else [flag, text]
        return command_line([*words, *further])


def quoted(name: str) -> str:
    """Writes a title or an item's name so that a rule takes it for nothing else."""
    if is_plain(key_of(name), True) and name.replace(" ", "").isalnum():
        return name
    return '"' + name.replace('"', '""') + '"'


def _as_a_path(name: str) -> str:
    return f"./{name}" if name.startswith("-") else name
