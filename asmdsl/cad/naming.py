"""Names for parts: readable, unique, and the same on every run."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import count

_LONGEST = 48
_FILE_TYPE = re.compile(r"(?i)\.(sldprt|sldasm|ipt|iam|prt|par|catpart|ste?p|stl|obj)\b")
# What programs call a part that nobody has named.
_NAMELESS = re.compile(
    r"(?i)(document|solid|shell|compound|body|part|mesh|node|geometry|object|untitled|unnamed|"
    r"nauo|world|root|scene|assembly|open_cascade_step_translator)[\d_.-]*"
)


def title_of(own: Iterable[object], others: Iterable[object]) -> str:
    """The first name that says something, or else a plain one.

    The `others`, of instances, are often mere noise."""
    own = [name for name in own if isinstance(name, str) and not name.startswith("=>")]
    clean = (
        n for n in others if isinstance(n, str) and n.isprintable() and re.search(r"[^\W\d]{3}", n)
    )
    named = (str(n) for n in (*own, *clean) if not _NAMELESS.fullmatch(as_word(str(n)) or "part"))
    return next(named, None) or next((str(n) for n in own if str(n).isalpha()), "part")


def as_word(title: str) -> str:
    """A name that needs no quotes."""
    text = _FILE_TYPE.sub("", unicodedata.normalize("NFC", title))
    kept = "".join(c if unicodedata.category(c)[0] in "LMN" or c in "-." else "_" for c in text)
    return re.sub(r"[-._]{2,}", "_", kept)[:_LONGEST].strip("-._")


def made_unique(names: Sequence[str]) -> list[str]:
    """Those that repeat are numbered in their order."""
    times, taken = Counter(names), set(names)
    numbers = {name: count(1) for name in times}

    def numbered(name: str) -> str:
        taken.add(own := next(n for i in numbers[name] if (n := f"{name}_{i}") not in taken))
        return own

    return [numbered(name) if times[name] > 1 else name for name in names]
