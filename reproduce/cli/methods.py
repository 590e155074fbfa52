"""A model's equations and parameters for the methods section of a paper, as Markdown or LaTeX."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any

import sympy

from cortisync.analysis.base.wording import for_markdown
from cortisync.models import Model, parameters
from cortisync.models.engine.codegen import dynamics_of
from cortisync.models.engine.definition import model_name
from cortisync.models.engine.units import in_words, units_of
from cortisync.reproduce.harness.report.tables import parameter_rows

_COLUMNS = {"name": "Name", "value": "Value", "meaning": "Meaning", "standing": "In the paper"}
_NOT_LISTED = (
    "These are the equations of the network that the model builds. Its connectivity, delays, "
    "initial values and input groups are not listed."
)


class Markdown:
    """The parts of a document. Only `equations` takes markup: all other text stays text."""

    def text(self, words: str) -> str:
        return for_markdown(words)

    def heading(self, words: str, level: int) -> str:
        return f"{'#' * level} {self.text(words)}"

    def equations(self, rows: Sequence[str]) -> str:
        return "$$\n\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}\n$$"

    def code(self, lines: Sequence[str]) -> str:
        return "\n".join(f"    {line}" for line in lines)

    def table(self, header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
        lines = [header, ["---"] * len(header), *rows]
        return "\n".join(f"| {' | '.join(map(self.text, line))} |" for line in lines)

    def document(self, parts: Sequence[str]) -> str:
        return "\n\n".join(parts) + "\n"


class Latex(Markdown):
    def text(self, words: str) -> str:
        return "".join(map(_latex_letter, " ".join(words.split())))

    def heading(self, words: str, level: int) -> str:
        return f"\\{'sub' * (level - 1)}section*{{{self.text(words)}}}"

    def equations(self, rows: Sequence[str]) -> str:
        return "\n".join(rf"\equationline{{{row.replace('&', '')}}}" for row in rows)

    def code(self, lines: Sequence[str]) -> str:
        body = "\\par\n".join(map(self.text, lines))
        return f"\\begin{{quote}}\\ttfamily\\raggedright\n{body}\n\\end{{quote}}"

    def table(self, header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
        shares = (0.24, 0.14, 0.34, 0.18) if len(header) == 4 else (0.27, 0.2, 0.45)
        columns = "".join(rf">{{\raggedright\arraybackslash}}p{{{s}\linewidth}}" for s in shares)
        first, *others = (" & ".join(map(self.text, line)) + r" \\" for line in (header, *rows))
        body = "\n".join([first, r"\hline\endhead", *others])
        return f"\\begin{{longtable}}{{{columns}}}\n{body}\n\\end{{longtable}}"

    def document(self, parts: Sequence[str]) -> str:
        return super().document([_PREAMBLE, *parts, r"\end{document}"])


_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,array,graphicx,longtable}
\setlength{\parindent}{0pt}
% An equation that is wider than the page is scaled to fit.
\newcommand{\equationline}[1]{\sbox0{$\displaystyle #1$}\par\medskip
  \ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi\par\medskip}
\begin{document}"""

FORMATS = {".md": Markdown(), ".tex": Latex()}


def methods(model: Model, suffix: str) -> str:
    """The document for a file name that ends in `suffix`."""
    markup = FORMATS[suffix]
    return markup.document(list(_parts(model, markup)))


def _parts(model: Model, markup: Markdown) -> Iterator[str]:
    yield markup.heading(f"The model {model_name(model)}", 1)
    yield markup.text(f"{_NOT_LISTED} The time step is {in_words(model.dt)}.")
    first_with: dict[tuple[str, ...], str] = {}
    for group in dynamics_of(model):
        yield markup.heading(group.name, 2)
        yield markup.text(group.summary)
        rows = tuple(map(_equation, group.equations))
        if len(rows) > 2 and first_with.setdefault(rows, group.name) != group.name:
            yield markup.text(f"The equations are those of {first_with[rows]}.")
        elif rows:
            yield markup.equations(rows)
        for when, code in group.rules:
            yield markup.text(f"{when}:")
            yield markup.code([line.strip() for line in code.splitlines() if line.strip()])
        if group.constants:
            values = (f"{name} = {in_words(value)}" for name, value in group.constants.items())
            yield markup.text(f"Constants: {', '.join(values)}.")

    options = parameters(Model).keys() - {"dt"}
    table = [row for row in parameter_rows(model) if row["name"] not in options]
    columns = [key for key in _COLUMNS if key != "standing" or any(row[key] for row in table)]
    yield markup.heading("Parameters", 2)
    yield markup.table([_COLUMNS[k] for k in columns], [[row[k] for k in columns] for row in table])


def _equation(equation: Any) -> str:
    """A row of mathematics, by Brian2's own printing, with the variable's unit and its flags."""
    formula = re.sub(r"_+placeholder_\{arg\}", "", sympy.latex(equation))
    unit = re.sub(r"\^(-?[\d.]+)", r"^{\1}", units_of(equation)).replace(" ", r"\,")
    notes = [rf"\text{{in }}\mathrm{{{unit}}}"] * (unit != "1")
    notes += [rf"\text{{{flag}}}" for flag in equation.flags]
    note = r" \quad (" + r",\ ".join(notes) + ")" if notes else ""
    return f"& {formula}{note}"


def _latex_letter(letter: str) -> str:
    """A character as pdfLaTeX takes it. One that it lacks is given by its code point."""
    if letter in "#$%&_":
        return "\\" + letter
    if letter in "\\{}~^":
        return rf"{{\ttfamily\symbol{{{ord(letter)}}}}}"
    if letter in "[]*-":  # These would join with what stands before them.
        return f"{{{letter}}}"
    if letter in _AS_MATHEMATICS:
        return f"${_AS_MATHEMATICS[letter]}$"
    match unicodedata.name(letter, "").replace("LAMDA", "LAMBDA").split():
        case ["GREEK", "SMALL" | "CAPITAL" as size, "LETTER", name]:
            symbol = sympy.Symbol(name.lower() if size == "SMALL" else name.title())
            return f"${sympy.latex(symbol)}$"
    is_known = re.fullmatch("[ -~À-ÏÑ-Ýß-ïñ-ýÿ–—‘’“”]", letter)
    return letter if is_known else f"{{[}}U+{ord(letter):04X}{{]}}"


_AS_MATHEMATICS = {"<": "<", ">": ">", "|": "|", "−": "-", "×": r"\times", "±": r"\pm", "µ": r"\mu"}
_AS_MATHEMATICS |= {"≤": r"\leq", "≥": r"\geq", "²": "^2", "°": r"^\circ", "·": r"\cdot"}
_AS_MATHEMATICS |= {
    "³": "^3",
    "⁺": "^+",
    "⁻": "^-",
    "→": r"\rightarrow",
    "≈": r"\approx",
    "′": "'",
    "√": r"\surd",
}
