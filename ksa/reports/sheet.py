"""This module writes a titled table of text cells in four forms. A name stays text in each."""

import re
import textwrap
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from tabulate import tabulate

from ksa.formats.sheets import csv_text
from ksa.formats.text import one_line
from ksa.model.decimals import Number, in_full

SUFFIXES = {"text": "txt", "markdown": "md", "latex": "tex", "csv": "csv"}

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi mathit{o} pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
_LATEX = {character: "\\" + character for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "|": r"\textbar{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "[": "{[}",  # after a line break, a bracket or a star would be read as its option
    "*": "{*}",
    "±": r"$\pm$",
    '"': r'\texttt{"}',
    "`": r"\`{}",
}
_LATEX |= {
    chr(ord("\N{GREEK SMALL LETTER ALPHA}") + offset): rf"$\{name}$"
    for offset, name in enumerate(_GREEK.split())
}
_LATEX_PAGE_ROWS = 40
# A table that is too wide shrinks if graphicx is loaded, and else spreads into both margins.
_LATEX_TABLE = r"""\begin{table}[htbp]
\caption{%s}%s
\smallskip\centering\scriptsize\setlength{\tabcolsep}{3pt}
\sbox0{\begin{tabular}{%s}
\hline\noalign{\smallskip}
%s\hline
%s\hline
\end{tabular}}
\ifdefined\resizebox\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi
\makebox[\linewidth]{\usebox0}
\end{table}
"""


class Bold(str):
    """Marks a cell to stress, in the forms that can."""

    __slots__ = ()


@dataclass(frozen=True)
class Sheet:
    name: str
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()
    text_columns: tuple[int, ...] = (0,)

    def render(self, form: str) -> str:
        if form == "csv":
            if not self.notes:
                return csv_text([self.header, *self.rows])
            # The notes name the device, so they must not be lost. They fill one more column.
            notes = " ".join([f"{self.title}.", *self.notes])
            rows = ([*row, "" if index else notes] for index, row in enumerate(self.rows))
            return csv_text([[*self.header, "Notes"], *rows])
        if not self.rows:  # the notes say why
            text = " ".join(self.notes)
            forms = {"latex": _latex(text), "markdown": f"## {self.title}\n\n{markdown(text)}"}
            return forms.get(form, textwrap.fill(text, 100)) + "\n"
        if form == "latex":
            return self._latex()
        if form == "markdown":
            notes = "".join(f"\n{markdown(note)}\n" for note in self.notes)
            return f"## {markdown(self.title)}\n\n{self._grid('pipe')}\n{notes}"
        notes = "".join(f"{textwrap.fill(note, 100)}\n" for note in self.notes)
        return f"{self.title}\n\n{self._grid('simple')}\n" + f"\n{notes}" * bool(notes)

    def _grid(self, style: str) -> str:
        escape = markdown if style == "pipe" else one_line
        sides = ["left" if i in self.text_columns else "right" for i in range(len(self.header))]
        return tabulate(
            [list(map(escape, row)) for row in self.rows],
            list(map(escape, self.header)),
            tablefmt=style,
            colalign=sides,
            disable_numparse=True,
        )

    def _latex(self) -> str:
        """Writes the table as LaTeX that needs no package.

        A float cannot break, so a long table becomes one float a page.
        """
        sides = "".join("l" if i in self.text_columns else "r" for i in range(len(self.header)))
        stacked = ("\\\\".join(map(_latex, title.rsplit(" ", 1))) for title in self.header)
        header = [
            rf"\shortstack[{side}]{{{title}}}" for side, title in zip(sides, stacked, strict=True)
        ]
        floats = []
        for first in range(0, len(self.rows), _LATEX_PAGE_ROWS):
            rows = [
                header,
                *(map(_latex, row) for row in self.rows[first : first + _LATEX_PAGE_ROWS]),
            ]
            top, *body = (" & ".join(row) + " \\\\\n" for row in rows)
            caption = " ".join([f"{self.title}.", *(["Continued."] if first else self.notes)])
            label = "" if first else rf"\label{{tab:{self.name}}}"
            floats.append(_LATEX_TABLE % (_latex(caption), label, sides, top, "".join(body)))
        return "\\clearpage\n".join(floats)


def render_all(sheets: Sequence[Sheet], form: str) -> str:
    return "\n".join(sheet.render(form) for sheet in sheets)


def markdown(text: str) -> str:
    escaped = re.sub(r"([\\`*_|\[\]<>&$~])", r"\\\1", one_line(text))
    return f"**{escaped}**" if isinstance(text, Bold) else escaped


def rounded(number: Number | Fraction | float, places: int) -> str:
    """Writes a number rounded exactly to so many places, without zeros at the end."""
    scaled = round(Fraction(number) * 10**places)
    text = in_full(Decimal(f"{scaled}e-{places}"))
    return text.rstrip("0").rstrip(".") if places else text


def significant(number: float, digits: int = 3) -> str:
    return in_full(Decimal(f"{number:#.{digits}g}")) if number else "0"


def _latex(text: str) -> str:
    def safe(character: str) -> str:
        if character in _LATEX:
            return _LATEX[character]
        if character.isascii() or (
            character.isalpha() and "À" <= character <= "ÿ" and character not in "ÐÞðþ"
        ):
            return character
        # Plain LaTeX stops at a character that it has no glyph for.
        base = unicodedata.normalize("NFD", character)[0]
        return base if base.isascii() and base.isalpha() else f"U+{ord(character):04X}"

    escaped = re.sub("-(?=-)", "-{}", "".join(map(safe, one_line(text))))
    return rf"\textbf{{{escaped}}}" if isinstance(text, Bold) else escaped
