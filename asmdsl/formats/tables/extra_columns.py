"""The columns that only an option puts to use: times by model, spread, limits, tools, sides.

They are cut out of the table before its ids, links and times are chosen.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace

from asmdsl.diagnostics import UsageError
from asmdsl.formats.findings import Findings
from asmdsl.formats.side_names import SIDE_HEADER, side_named
from asmdsl.formats.tables import evidence
from asmdsl.formats.tables.durations import Durations, looks_like_time
from asmdsl.formats.tables.grid import Cell, Row
from asmdsl.formats.tables.options import Role, TableOptions
from asmdsl.formats.tables.proposals import column_called, stated_reading
from asmdsl.formats.tables.reading import Reading
from asmdsl.formats.tables.table import Table
from asmdsl.formats.tables.vocabulary import Meaning, is_none, units_in
from asmdsl.language.overrides import Overrides
from asmdsl.language.suggestions import did_you_mean

_SPREAD = {
    Role.SD: re.compile(
        r"\b(s ?d|st(an)?d(ard)? ?dev\w*|stdev\w*|deviation|sigma|σ|ecart type|desvi\w+|deviazione"
        r"|afwijking|odchylenie|sapma|отклонение|ско)\b|abweichung|편차|偏差|标准差|標準差"
    ),
    Role.VARIANCE: re.compile(
        r"\b(var|varian\w*[cz]\w*|variantie|wariancja|varyans|(σ|sigma) ?2|дисперсия)\b"
        r"|분산|分散|方差|變異數"
    ),
}
_EQUIPMENT = {
    Role.TOOL: re.compile(
        r"((required|sewing|type of|kind of) )?(tool(s|ing)?|grippers?|end effector|equipment|m ?c"
        r"|machines?|werkzeuge?|maschinen?(typ|art)?|greifer|outils?|herramientas?|maquinas?"
        r"|macchina|utensile|ferramentas?|makine|mesin|инструмент|оборудование|공구|설비|장비"
        r"|工具|设备|設備|机器)( (type|kind|name|code|used|required|needed|no|id|s))?"
    ),
    Role.SIDE: SIDE_HEADER,
}
_ASKED_BY = {Role.TOOL: ("tools", "toolchange"), Role.SIDE: ("sides",)}
_MODELS = re.compile(
    r"((for|in|used in|applies to|product|vehicle) )?(model(s|e|es|l|le|o|os|lo|li|len)?"
    r"|variant(s|e|es|en|i)?|versions?|модел[ьи])( (name|code|id))?"
    r"|(적용 ?)?(모델|기종|차종)|(适用)?(型号|机型)|機種"
)
_SHARES = re.compile(
    r"((annual|daily|model|production|unit) )?(demand|shares?|mix|volumes?|quantity|qty|ratio"
    r"|bedarf|stuckzahl|anteil|menge|demand[ae]|volumen|수요|생산량|需求量?|产量|生産量|спрос)"
    r"( (per )?(day|shift|week|month|year|units|pcs))*"
)
_YES = {"x", "1", "y", "yes", "true", "ja", "oui", "si", "sim", "o", "✓", "✔", "●", "○", "예", "是"}
_NO = {"0", "n", "no", "false", "nein", "non", "nao", "아니오", "否"}
_ALL = {
    "all",
    "*",
    "both",
    "common",
    "alle",
    "tous",
    "todos",
    "tutti",
    "공통",
    "전체",
    "共通",
    "全部",
}


@dataclass(frozen=True)
class Extras:
    """Columns of the whole `table`. Those `by_model` hold times, or else marks or counts."""

    table: Table
    by_model: dict[str, int] = field(default_factory=dict)
    are_marks: bool = False
    by_limit: dict[str, int] = field(default_factory=dict)
    roles: dict[Role, int] = field(default_factory=dict)

    def described(self) -> list[str]:
        what = "tasks of" if self.are_marks else "time for"
        named = {f"{what} {name}": column for name, column in self.by_model.items()}
        named |= {f"uses {name}": column for name, column in self.by_limit.items()}
        named |= {str(role): column for role, column in self.roles.items()}
        return [f"{role} {self.table.title(column)}" for role, column in named.items()]


def set_aside(table: Table, options: TableOptions, line: Overrides) -> tuple[Reading, Extras]:
    """What the options and the header say of the table without its extra columns."""
    own = {role for role in (Role.MODELS, *_SPREAD, *_EQUIPMENT) if role in options.columns}
    roles = {role: c for role in own for c in column_called(table, options.columns[role])}
    options = replace(options, columns={r: n for r, n in options.columns.items() if r not in own})
    if Role.MODELS in roles and not line.mix:
        raise UsageError("--column models needs their shares: pass --mix NAME=SHARE,…")
    if line.settings.get("confidence") and not own & _SPREAD.keys():
        roles |= _spread(table)
    for role, keywords in _ASKED_BY.items():
        if role not in own and (asked := [word for word in keywords if word in line.settings]):
            roles |= _equipment(table, role, asked[0], line.settings.get("sides", ()))
    by_limit = {name: _headed(table, "--limit", name, roles.values()) for name in line.limits}
    taken, by_model = {*roles.values(), *by_limit.values()}, {}
    if line.mix and Role.MODELS not in roles:
        listing = [c for c in table.columns if c not in taken and _lists(table, c, line.mix)]
        if listing and Role.MODELS not in own:
            roles[Role.MODELS] = min(listing, key=lambda c: not heads_models(table, c))
        else:
            by_model = {name: _headed(table, "--mix", name, taken) for name in line.mix}
    if not (taken := {*taken, *roles.values(), *by_model.values()}):
        return stated_reading(table, options), Extras(table)
    if len(set(by_model.values())) < len(by_model):
        raise UsageError("--mix: two of the models are in the same column; name each by its header")
    texts = (text for column in by_model.values() for text in evidence.values_in(table, column))
    are_marks = all(map(is_mark, texts)) or _are_counts(table, by_model.values(), taken, options)
    extras = Extras(table, by_model, are_marks, by_limit, roles)
    rest = table.part(set(table.columns) - taken)
    if are_marks:
        return stated_reading(rest, options), extras
    options = replace(options, columns={r: n for r, n in options.columns.items() if r != Role.TIME})
    rest, time = _with_any_time(rest, table, list(by_model.values())), min(by_model.values())
    rest = _without_shares(rest)
    reading = stated_reading(rest, options).giving({Role.TIME: [time]})
    return replace(reading, settled=reading.settled | {Role.TIME}), extras


def _are_counts(
    table: Table, columns: Collection[int], taken: Collection[int], options: TableOptions
) -> bool:
    """Beside a column of times, the models' numbers may say how often each has the task."""
    if Role.TIME in options.columns:
        return bool(column_called(table, options.columns[Role.TIME]))
    timed = [column for column in table.columns_meaning(Meaning.TIME) if column not in taken]
    if any(table.meaning(c) is Meaning.TIME or units_in(table.header[c].text) for c in columns):
        return False
    value = Durations("s", None).roughly
    rows = [(row, [value(row[column]) for column in columns]) for row in table.sample]
    if not timed or any(number % 1 for _, own in rows for number in own):
        return False
    for time in timed:  # their mean, their most or their sum
        if sum(min(own) <= value(row[time]) <= sum(own) for row, own in rows) >= 0.8 * len(rows):
            return False
    raise UsageError(
        f"--mix: {', '.join(map(table.title, columns))} may hold times, or how often each model "
        f"has the task; for times pass --column time=none, for counts {table.option('time', time)}"
    )


def _without_shares(table: Table) -> Table:
    """A row may give each model's demand where the others give its time."""
    spare = [row for row in table.rows if _SHARES.fullmatch(_words(row.first.text))]
    spare = [row for row in spare if len(row.cells) <= 2]
    rows = [row for row in table.rows if row not in spare]
    return replace(table, rows=rows, spare=[*table.spare, *spare])


def is_marked(cell: Cell) -> bool:
    return plain_name(cell.text) in _YES


def models_in(text: str, models: Collection[str]) -> list[str]:
    """The names in a cell, in the mix's spelling where they are known. Nothing means all."""
    known = {plain_name(name): name for name in models} | {name: name for name in models}
    if not text or plain_name(text) in _ALL - known.keys():
        return list(models)
    for pattern in (r"$^", r"\s*[,;|\n、，]\s*", r"[\s,;|/+&]+", ""):
        names = [name for name in re.split(pattern, text) if name]
        if all(name in known or plain_name(name) in known for name in names):
            break
    else:
        names = [name for name in re.split(r"\s*[,;|/\n、，]\s*", text) if name]
    return [known.get(name) or known.get(plain_name(name), name) for name in names]


def plain_name(text: str) -> str:
    """Without case and accents."""
    marked = unicodedata.normalize("NFKD", text).casefold()
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", marked)).strip()


def note_unused(table: Table, columns: list[int], label: int, findings: Findings) -> None:
    """Say which option would put each of these columns to use, or the `label` to a better."""
    numeric = []
    for column in columns + [label] * bool(
        heads_models(table, label) or _equipment_role(table, label)
    ):
        title, is_numeric = table.title(column), _is_numeric(table, column)
        if is_numeric and (role := _spread_role(table, column)):
            what = "standard deviations" if role is Role.SD else "variances"
            advice = "to plan for them, pass --confidence 95%"
            findings.note(
                "unused-column", f"{table.noun} {title} seems to hold {what}", help=advice
            )
        elif role := _equipment_role(table, column):
            option = "--sides left,right" if role is Role.SIDE else "--tools N or --toolchange T"
            message = f"{table.noun} {title} seems to hold the tasks' {role}s"
            findings.note("unused-column", message, help=f"to plan for them, pass {option}")
        elif heads_models(table, column):
            advice = "to plan for each, pass --mix NAME=SHARE,NAME=SHARE"
            message = f"{table.noun} {title} seems to say which models have each task"
            findings.note("unused-column", message, help=advice)
        elif is_numeric and table.header[column].text and not evidence.is_index(table, column):
            numeric.append(column)
    if numeric:
        advice = (
            f"to limit the sum on each station, pass --limit {_quoted(table, numeric[:1], 'N')}"
        )
        advice += f"; {mix_advice(table, numeric)}" if numeric[1:] else ""
        message = f"the numbers in {', '.join(map(table.title, numeric[:8]))} are not used"
        findings.note("unused-column", message, help=advice)


def mix_advice(table: Table, columns: list[int]) -> str:
    return f"if each is one model's time, pass --mix {_quoted(table, columns[:4], 'SHARE')}"


def _quoted(table: Table, columns: list[int], value: str) -> str:
    def name(column: int) -> str:
        header = table.header[column].text
        return (
            header if re.fullmatch(r"[\w ()./-]{1,40}", header) else table.sheet.column_name(column)
        )

    pairs = ",".join(f"{name(column)}={value}" for column in columns)
    return pairs if re.fullmatch(r"[\w=,]+", pairs) else f'"{pairs}"'


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", plain_name(text)))


def _spread_role(table: Table, column: int) -> Role | None:
    header = _words(table.header[column].text)
    return next((role for role in reversed(_SPREAD) if _SPREAD[role].search(header)), None)


def _spread(table: Table) -> dict[Role, int]:
    """A deviation is taken over a variance, as a table with both has worked one out."""
    found = [(role, c) for c in table.columns if (role := _spread_role(table, c))]
    found = [pair for pair in found if pair[0] is Role.SD] or found
    if len(found) == 1:
        return dict(found)
    options = [table.option(*pair) for pair in found] or ["--column sd=COLUMN", "variance=COLUMN"]
    raise _no_one_column(table, "confidence", "the times' spread", bool(found), options)


def _equipment(table: Table, role: Role, option: str, sides: Sequence[str]) -> dict[Role, int]:
    found = [column for column in table.columns if _equipment_role(table, column) is role]
    if not found and role is Role.SIDE:
        texts = {column: evidence.values_in(table, column) for column in table.columns}
        named = {c: [side_named(text, sides) for text in own] for c, own in texts.items()}
        found = [c for c, own in named.items() if len(set(texts[c])) <= len(sides) + 2 and any(own)]
        found = [column for column in found if not _is_numeric(table, column)]
    if len(found) == 1 or (role is Role.SIDE and not found):
        return {role: found[0]} if found else {}
    options = [table.option(role, column) for column in found] or [f"--column {role}=COLUMN"]
    raise _no_one_column(table, option, f"the {role}s", bool(found), options)


def _no_one_column(
    table: Table, option: str, what: str, has_several: bool, remedies: list[str]
) -> UsageError:
    problem = f"several {table.noun}s may hold" if has_several else f"no {table.noun} is headed as"
    return UsageError(f"--{option}: {problem} {what}; pass {' or '.join(remedies[:6])}")


def _equipment_role(table: Table, column: int) -> Role | None:
    header = _words(table.header[column].text)
    role = next((role for role, known in _EQUIPMENT.items() if known.fullmatch(header)), None)
    return None if table.meaning(column) is Meaning.TIME else role


def _headed(table: Table, option: str, name: str, taken: Iterable[int]) -> int:
    """The column with this header, or with the shortest that has the name in it, or this letter."""
    headers = {c: cell.text for c, cell in table.header.cells.items() if c not in set(taken)}
    wanted = _words(name)
    found = [column for column, header in headers.items() if header == name]
    if not found and wanted:
        extra = {c: len(_words(h)) for c, h in headers.items() if f" {wanted} " in f" {_words(h)} "}
        extra = {c: n for c, n in extra.items() if not _spread_role(table, c)}
        found = [column for column, length in extra.items() if length == min(extra.values())]
    if not found and option == "--limit":
        found = table.columns_named(name)
    if not found and option == "--mix" and not table.header.cells:
        found = table.columns_named(name)
    if len(found) == 1:
        return found[0]
    words = {*headers.values(), *(word for text in headers.values() for word in text.split())}
    meant = None if found else did_you_mean(name, sorted(words))
    titles = ", ".join(map(table.title, found or table.columns[:30]))
    problem = f"several {table.noun}s are" if found else f"no {table.noun} is"
    advice = f"did you mean `{meant}`?" if meant else f"the {table.noun}s are {titles}"
    if option == "--mix" and not (found or meant):
        advice += "; if another row names the models, pass --header-row N"
    raise UsageError(f"{option}: {problem} headed `{name}`; {advice}")


def _lists(table: Table, column: int, models: Collection[str]) -> bool:
    """Whether a column says which models have each task."""
    texts = [row[column].text for row in table.sample if column in row.cells]
    if heads_models(table, column):
        return True
    is_free = table.meaning(column) in (Meaning.MODEL, Meaning.UNKNOWN, Meaning.OTHER)
    are_models = all(set(models_in(text, models)) <= set(models) for text in texts)
    return (
        is_free and are_models and not all(map(is_mark, texts)) and not _is_numeric(table, column)
    )


def heads_models(table: Table, column: int) -> bool:
    return bool(_MODELS.fullmatch(_words(table.header[column].text)))


def _is_numeric(table: Table, column: int) -> bool:
    texts = [text for text in evidence.values_in(table, column) if not is_none(text)]
    return bool(texts) and sum(map(looks_like_time, texts)) >= 0.7 * len(texts)


def is_mark(text: str) -> bool:
    return is_none(text) or plain_name(text) in _YES | _NO


def _with_any_time(rest: Table, whole: Table, columns: list[int]) -> Table:
    """The rest, and in the first model's column a time of any model that has the task."""
    first, originals = min(columns), {row.number: row for row in whole.rows}

    def timed(row: Row) -> Row:
        cells = [cell for c in sorted(columns) if (cell := originals[row.number].cells.get(c))]
        given = [cell for cell in cells if not is_none(cell.text)]
        best = [cell for cell in given if not evidence.is_zero(cell.text)] or cells
        return Row(row.number, dict(sorted({**row.cells, first: best[0]}.items()))) if best else row

    header = dict(sorted({**rest.header.cells, first: whole.header[first]}.items()))
    return replace(rest, header=Row(rest.header.number, header), rows=list(map(timed, rest.rows)))
