"""What the heading of a column says: whether it holds times, cells or trials, and in which unit."""

import re
import unicodedata
from typing import NamedTuple

from ...units import PER_SECOND

SAMPLES = {"sample", "samples", "step", "steps", "tick", "ticks", "frame", "frames"}

_ROLES = {
    word: role
    for role, words in {
        "time": "t time times timestamp timestamps spiketime spiketimes ts zeit zeiten zeitpunkt "
        "zeitstempel spikezeit spikezeiten temps tiempo tempo tijd tid czas",
        "cell": "cell cells neuron neurons unit units cluster clusters sender senders node nodes "
        "gid gids cellid neuronid unitid clusterid zelle zellen zellnummer nervenzelle neuronen "
        "einheit cellule neurone neurona celula",
        "trial": "trial trials sweep repetition durchgang durchlauf versuch essai ensayo",
        # These name the cell only if no other column does.
        "channel": "channel chan ch electrode tetrode kanal elektrode",
        "id": "id ids i",
        "offset": "timeoffset",
        "row": "index row unnamed0",
    }.items()
    for word in words.split()
}
_FILLERS = {"spike", "spikes", "event", "id", "ids", "no", "nr", "num", "number", "nummer"}
_FILLERS |= {"index", "idx", "name", "in", "of", "stamp", "stamps"}
_PREFIXES = {"": 1.0, "m": 1e-3, "u": 1e-6, "μ": 1e-6, "n": 1e-9, "p": 1e-12}
# As in time_ms and timeMs.
_LAST_WORD = re.compile(r"(?:(.*?)(?:[\s_/.,-]+|(?<=[a-z])(?=[MS]\w)))?([^\W_]+)")
_ELECTRICAL = re.compile(r"([muμnp]?)([VAS])|([muμn])(v)")


class Heading(NamedTuple):
    """A column's heading, taken apart.

    >>> Heading.of("Spike Time [ms]"), Heading.of("cell_type").role
    (Heading(name='Spike Time', role='time', unit='ms'), None)
    """

    name: str  # without the unit
    role: str | None
    unit: str | None

    @classmethod
    def of(cls, text: str) -> "Heading":
        text = unicodedata.normalize("NFKC", text).strip()[:200]
        name, unit = text, None
        if found := re.fullmatch(r"(.*?)[\s_]*[(\[]\s*(?:in )?([^()\[\]]*?)\s*[)\]]", text):
            name, unit = found[1], found[2] or None
        elif (found := _LAST_WORD.fullmatch(text)) and (
            _is_time_unit(found[2])
            or (found[1] and _ELECTRICAL.fullmatch(found[2]) and found[2] not in "AS")
        ):
            name, unit = found[1] or "", found[2]

        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        words = re.findall(r"[a-z]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).lower())
        core = [word for word in words if word not in _FILLERS] or words[-1:]
        role = _ROLES.get("".join(core)) or _ROLES.get("".join(words))
        if role is None and unit and _is_time_unit(unit) and set(words) <= _FILLERS:
            role = "time"
        if role == "id" and unit:  # I (pA) is a current.
            role = None
        return cls(name, role, unit)

    @property
    def is_unit(self) -> bool:
        """Whether this is nothing but a unit of time, as in a second row of the header."""
        return not self.name and self.role == "time"

    @property
    def mentions_time(self) -> bool:
        return self.role == "time" or bool(re.search("time|zeit", self.name, re.IGNORECASE))

    def in_si(self) -> tuple[float, str]:
        """Return the factor that brings a signal's values to SI, and their unit then."""
        if found := _ELECTRICAL.fullmatch(self.unit or ""):
            return _PREFIXES[found[1] or found[3] or ""], (found[2] or found[4]).upper()
        if found := re.fullmatch("(M|U|Μ)V", self.unit or ""):  # A header in capitals.
            return _PREFIXES[found[1].lower()], "V"
        return 1.0, self.unit or "1"


def headings_of(names: list[str]) -> list[Heading]:
    """Take a header apart. A capital letter is a variable if a word has the role it might have.

    >>> [heading.role for heading in headings_of(["sender", "time_ms", "I", "S"])]
    ['cell', 'time', None, None]
    """
    headings = [Heading.of(name) for name in names]
    words = [h for name, h in zip(names, headings, strict=True) if len(name) > 1]
    taken = {h.role for h in words if str(h.unit).lower() not in SAMPLES}
    taken |= {"id"} if taken & {"cell", "channel"} else set()
    is_nest = is_nest_header(names)
    return [
        Heading(name, None, None)
        if (len(name) == 1 and name.isupper() and heading.role in taken)
        or (is_nest and number > 1 and name != "time_offset")
        else heading
        for number, (name, heading) in enumerate(zip(names, headings, strict=True))
    ]


def is_nest_header(names: list[str]) -> bool:
    return names[:2] in (["sender", "time_ms"], ["sender", "time_step"])


def nest_unit(name: str) -> str | None:
    """The unit that NEST's convention gives to a variable of this name, such as V_m."""
    return {"V": "mV", "E": "mV", "I": "pA", "g": "nS"}.get(re.split(r"[_.]", name)[0])


def names_time(names: list[str]) -> bool:
    return any(Heading.of(name).role == "time" for name in names[:1000])


def _is_time_unit(word: str) -> bool:
    return word.lower() in PER_SECOND or word.lower() in SAMPLES
