"""Which legacy code page a file that is not UTF-8 was saved in.

A task list may have two or three bytes beyond ASCII, too few for statistics. So the pages whose
text is spelled like no language go first, and charset-normalizer chooses among the rest.
"""

from __future__ import annotations

import re
import unicodedata
from contextlib import suppress

from asmdsl.formats.tables.vocabulary import is_known_word

_LATIN_PAGES = ("cp1252", "cp1250", "cp1254", "cp1257", "mac_roman", "cp850")
_OTHER_PAGES = ("cp1251", "cp1253", "cp1255", "cp1256", "cp874", "koi8_r", "cp866")
# Each with the standard that holds its everyday characters, and their range there.
_EAST_ASIAN_PAGES = {
    "cp949": ("euc_kr", b"\xb0", b"\xc9"),
    "cp932": ("shift_jis", b"\x81", b"\x99"),
    "gb18030": ("gb2312", b"\xb0", b"\xd8"),
    "cp950": ("big5", b"\xa4", b"\xc7"),
}
_ALPHABETS = (
    "äöüßé",
    "àâæçéèêëîïôœùûü",
    "áéíñóúüºª",
    "áâãàçéêíóôõúºª",
    "àèéìíòóùúçï",
    "åäöæøé",
    "äöõüšž",
    "ąćęłńóśźż",
    "áčďéěíňóřšťúůýžäĺľôŕ",
    "áéíóöőúüű",
    "čćđšž",
    "ăâîşţ",
    "çğıİöşüâ",
    "ąčęėįšųūžāēģīķļņ",
)
_SIGNS = frozenset("\xa0°±×µ²³½¼€£§©®™–—‘’“”„«»…•·№Øø、。，：；（）・ー～\u3000")
_WORD = re.compile(r"[A-Za-z]*[^\x00-\x7f][^\x00-\x40\x5b-\x60\x7b-\x7f]*")
_SAMPLE_LINES = 200


def guess_code_page(data: bytes) -> str | None:
    """The likeliest code page, or None for damaged UTF-8 and for what no page can read."""
    lines = [line[:400] for line in data.splitlines() if not line.isascii()][:_SAMPLE_LINES]
    sample = b"\n".join(lines)
    as_utf8 = sample.decode(errors="replace")
    if sum(not char.isascii() for char in as_utf8) > 3 * as_utf8.count("\ufffd") > 0:
        return None
    oddness = {}
    for page in (*_LATIN_PAGES, *_EAST_ASIAN_PAGES, *_OTHER_PAGES):
        with suppress(UnicodeDecodeError):
            data.decode(page)
            oddness[page] = _oddness(_WORD.findall(sample.decode(page, "ignore")), page)
    best = [page for page in oddness if oddness[page] == min(oddness.values())]
    if len(best) > 1 and best[0] in _OTHER_PAGES:
        from charset_normalizer import from_bytes

        if match := from_bytes(sample, cp_isolation=best).best():
            return match.encoding
    return best[0] if best else None


def _oddness(words: list[str], page: str) -> float:
    """The share of characters that are out of place, less a bonus for known header words."""
    foreign = [char for word in words for char in word if not char.isascii()]
    letters = [char for char in foreign if char not in _SIGNS]
    if page in _EAST_ASIAN_PAGES:
        odd = sum(not _is_everyday(char, page) for char in letters)
        odd += sum(bool(re.search(r"[a-z][^ -~][a-z]|^[^ -~][a-z]{2}", word)) for word in words)
    elif page in _LATIN_PAGES:
        odd = min(sum(c not in known + known.upper() for c in letters) for known in _ALPHABETS)
        odd += sum(len(run) for word in words for run in re.findall(r"[^ -~\xa0]{4,}", word))
    else:
        odd = sum(unicodedata.category(char)[0] not in "LM" for char in letters)
        odd += sum(len(word) for word in words if re.search("[A-Za-z]", word))
    odd += sum(map(_is_misspelled, words))
    return (
        odd / max(len(foreign), 1) - any(is_known_word(word) for word in words[:20] if word[1:]) / 2
    )


def _is_everyday(char: str, page: str) -> bool:
    standard, first, end = _EAST_ASIAN_PAGES[page]
    return first <= char.encode(standard, "ignore") < end


def _is_misspelled(word: str) -> bool:
    """A capital after a small letter, or a sign or a final letter in the middle of a word."""
    for before, char, after in zip(f" {word}", word, f"{word[1:]} ", strict=False):
        if before.islower() and char.isupper() and not (before + char).isascii():
            return True
        if char in "°±×µ²³½¼€£§©®™„…•ςךםןףץ" and before.isalpha() and after.isalpha():
            return True
        if char in "±³½¼£§©" and (before.isalpha() or after.isalpha()):
            return True
    return word[:1].isupper() and word[1:2].isupper() and word[-1:].islower()
