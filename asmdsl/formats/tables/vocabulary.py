"""What the words of a table mean, in the languages that we know.

Patterns are matched against `words(text)`: lower case, without accents, split at punctuation.
"""

from __future__ import annotations

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache


class Meaning(Enum):
    """What a header says of its column."""

    ID = auto()
    ROW_NUMBER = auto()  # an id, unless there is a better one
    TASK = auto()  # an id or a description
    DESCRIPTION = auto()
    TIME = auto()
    OTHER_TIME = auto()  # a deviation, a start, idle time
    CYCLE = auto()  # of the line if it has one value, else the tasks' times
    UNIT = auto()
    PREDECESSORS = auto()
    SUCCESSORS = auto()
    BEFORE = auto()  # "what comes before this" or "this comes before"
    AFTER = auto()
    FROM = auto()
    TO = auto()
    STATION = auto()
    CURRENT_STATION = auto()
    FIXED_STATION = auto()
    TOGETHER = auto()
    APART = auto()
    OUTLINE = auto()  # of a project plan: a level, or a mark on its summary rows
    MODEL = auto()  # one model's own column, which may hold its times but names no task
    OTHER = auto()  # a count, a rate, a price: known to be of no use
    UNKNOWN = auto()

    @property
    def is_telling(self) -> bool:
        """Whether such a header is a sign of a table of tasks."""
        return self.name not in ("UNKNOWN", "OTHER", "OTHER_TIME", "UNIT", "MODEL", "OUTLINE")


NAMING = (Meaning.ID, Meaning.TASK, Meaning.ROW_NUMBER, Meaning.UNKNOWN, Meaning.DESCRIPTION)
"""The headers that ids may stand under, the likeliest first."""

VAGUE_LINKS = (Meaning.BEFORE, Meaning.AFTER, Meaning.FROM, Meaning.TO)
LINKS = (Meaning.PREDECESSORS, Meaning.SUCCESSORS, *VAGUE_LINKS)


_TIME = (
    r"\b(times?|durations?|dur|t|ct|smv|sam|tiempos?|tempos?|tempi|temps|dur[ae]\w*|duur|tijd|tid"
    r"|czas\w*|cas|doba|trvani|ido|timp|sure\w*|zaman|waktu|masa|thoi gian|aika|kesto|vrijeme)\b"
    r"|(time|zeit|dauer|tijd|tid|aika)\b|врем|длительн|продолжит|тривал|\bчас\b|χρονο|διαρκει"
    r"|시간|공수|时间|時間|工时|工時|工数|เวลา|זמן|وقت|زمن|مدة|زمان|समय"
)
_STATION = (
    r"station|\b(ws|stn|work ?cent\w+|workplace|arbeitsplatz|postes?|postos?|puesto|estacion"
    r"|estacao|stazione|postazione|stanowisko|stacja|stanice|pracoviste|istasyon\w*|stasiun|tram)\b"
    r"|станци|рабочее место|작업장|스테이션|工位|工作站|工站|ステーション|สถานี"
)
_FIXED = (
    r"\b(fix|allow|requir|pinn|lock|restrict|range|must|only|fest|erlaubt|impos|fij|fiss|vast)"
    r"|фиксир|고정|지정|固定|指定"
)
_CURRENT = (
    r"\b(current|present|exist|today|actu[ae]l|aktuell|ist|bisher|atual|attual|old|assigned|huidig)"
    r"|текущ|현재|기존|当前|现有|現在|現状"
)
_NOT_THE_TIME = (
    r"deviat|\b(std ?dev|sd|dev|sigma|varian\w*|max\w*|minim\w*|start\w*|end|ende|finish|earliest"
    r"|latest|idle|wait\w*|slack|cum\w*|kum\w*|acum\w*|remaining|set ?up|stamp|lead|optimistic"
    r"|pessimistic|desv\w+|ecart|allowance)\b|abweich|rustzeit|leerzeit|편차|누적|유휴|偏差|累计|累積"
)
_MACHINE = r"machines?|maschinen?|maquinas?|macchin[ae]|maszyn[ay]|makine|mesin|m c"
_COUNT = (
    r"\b(qty|quantity|count|anzahl|menge|stuck\w*|cantidad|quantidade|qtde?|quantit[ae]|aantal"
    r"|antal|liczba|ilosc|pocet|sayisi|adet|so luong|kolicestvo|needed|necesari[oa]s|necessari\w+"
    r"|necessaires|benotigte?|helpers?|helfer|ayudantes|ajudantes|aides|assistants|crew|staff"
    r"|man ?power|mp|headcount|people|persons?|personen|personas|pessoas|personnes|persone"
    r"|effectifs?|operators?|operadores|operarios|operateurs|operatori|operai|workers?|werker|mitarbeiter"
    rf"|trabajadores|ouvriers|pracownicy|isci|pekerja|{_MACHINE})\b"
    r"|^(number|no|nr|num) of (?!task|op|step|el|ac|job)|^nb "
    r"|количеств|кол во|числен|рабочих|\bчел\b|станк|수량|인원|대수|작업자|설비"
    r"|数量|人数|人數|人员|人員|台数|作業者|设备|設備|จำนวน"
)
_RATE = (
    r"\b(outputs?|rates?|ratings?|capacity|throughput|hourly|uph|pph|jph|target|tgt|efficiency"
    r"|yield|demand|share|ratio|factor|faktor|frequency|freq|percent\w*|cadence|capacid\w+|capacit[ae]"
    r"|produccion|producao|produzione|rendement|wydajnosc|kapasit\w+)\b|leistung|ausbringung"
    r"|kapazitat|haufigkeit|anteil|выработк|производительн|생산량|시간당|每小时|每小時|레이팅|产量|產量|产能|出来高|生産数"
)
_PER = re.compile(r"/|\b(?:per|pro|por|par|je|в(?= час$))\b", re.IGNORECASE)
_MODEL = r"\b(modell?[eo]?|variante?|version|модель)\b|모델|기종|型号|机型|機種"
_BY_PRIORITY = {
    Meaning.TOGETHER: r"together|same (work ?)?station|\blinked\b|positive zon|zusammen|ensemble"
    r"|\bjunt[oa]s?\b|insieme|вместе|함께|동일 ?작업장|同一?工位",
    Meaning.APART: r"\bapart\b|incompatib|\bseparate|negative zon|getrennt|unvertraglich"
    r"|\bsepar(es?|ad[oa]s?|at[ie])\b|раздельн|분리|分开|互斥",
    Meaning.SUCCESSORS: r"\bsuc+e[sc]|\bsuccs?\b|follower|followed|\bprecedes\b|\bnext\b|dependents"
    r"|^(immediate\w* )?following|nachfolg|suivant|siguient|seguinte|posterior|opvolg|nastepn"
    r"|naslednik|ardil|sonraki|последу|후행|후속|紧后|緊後|后续|后继|后置|後続|後續",
    Meaning.PREDECESSORS: r"\bpre[dc]e[cdsz]|\bpreds?\d*\b|\bprec\b|\bprev|\bprior\b|pre ?req"
    r"|\bdepend|\brequires\b|\bfollows?\b|vorgae?nger|vorrang|voraussetz|antece|anterior|voorgang"
    r"|poprzed|predch|oncul|onceki|pendahulu|sebelum|foregaende|предшеств|предыдущ|попередн"
    r"|선행|紧前|緊前|前置|先行|前工程|前序|ก่อนหน้า",
    Meaning.CYCLE: r"^(line |target |ziel )?(cycle( ?time)?|ta[kc]t( ?time|zeit)?|zykluszeit)\b"
    r"|(temps|tiempo|tempo) d?[ei]? ?c[iy]cl[eo]|такт|사이클|택트|节拍|節拍|タクト|サイクル",
    Meaning.UNIT: r"^(time )?(units?|uom|einheit|unite|unidade?|unita|단위|单位|単位)$",
    Meaning.TIME: _TIME,
    Meaning.OTHER_TIME: _NOT_THE_TIME,
    Meaning.STATION: _STATION,
    Meaning.FROM: r"^(from|source|tail|i|von|de|desde|da|van|от|из)( (task|id|node|op\w*))?$",
    Meaning.TO: r"^(to|target|head|j|nach|zu|vers|hasta|para|naar|до)( (task|id|node|op\w*))?$",
    Meaning.BEFORE: r"\b(before|vor|vorher|avant|antes|prima)\b",
    Meaning.AFTER: r"\b(after|nachher|apres|despues|depois|apos|dopo|после)\b",
    Meaning.OUTLINE: r"\boutline|gliederung|hierarchi|\besquema|struttura|estrutura de top|konspekt"
    r"|^(is )?summary( task)?$|sammelvorgang|recapitulati|^resumen$|уровень структуры|суммарная"
    r"|개요 ?수준|大纲级别|アウトライン",
    Meaning.OTHER: r"\b(cost|price|weight|rank|notes?|comments?|remarks?|tools?|resources?|date"
    r"|status|side|level|priority|kind|type|class|category|product|skill|grade|area|zone|kosten"
    rf"|bemerkung\w*|werkzeug|costo|cout)\b|비고|备注|備考|примечан|{_COUNT}|{_RATE}",
    Meaning.MODEL: _MODEL,
    Meaning.DESCRIPTION: r"\b(desc\w*|names?|label|title|text|details?|nom|nombre|nome|naam|nama"
    r"|nazwa|nazev|opis|popis|libelle|designation|omschrijving|aciklama|tanim\w*|deskripsi|adi)\b"
    r"|bezeichn|beschreib|benennung|name\b|описан|наименован|назван"
    r"|내용|설명|명$|名$|名称|名稱|内容|描述|说明",
    Meaning.ID: r"\b(id|code|codigo|kod|kode|key|wbs|код)\b|^taskid$|코드|代码|代号|기호|記号",
    Meaning.ROW_NUMBER: r"\b(no|nr|num|number|numero|nummer|n|lp|index|pos|seq|stt|номер)\b"
    r"|^$|번호|순번|序号|编号|編號|番号",
    Meaning.TASK: r"\b(tasks?|op|operations?|activit\w+|elements?|steps?|jobs?|process|parts?|item"
    r"|node|aufgabe|tatigkeit|taetigkeit|tache|etape|tarea|tarefa|actividad|atividade|opera\w+"
    r"|attivita|compito|taak|zadanie|czynnosc|ukol|gorev|islem|tugas|elemen\w*)\b"
    r"|vorgang|arbeitsgang|schritt|операци|задач|работа|작업|공정|工序|任务|任務|作业|作業|工程",
}
_HEADER_WORDS = [_BY_PRIORITY[said] for said in (Meaning.TIME, Meaning.TASK, Meaning.PREDECESSORS)]
_UNITS = {
    "ms": r"\b(ms|msecs?|mill?ise\w+|мс)\b|毫秒|ミリ秒|밀리초",
    "tmu": r"\btmus?\b",
    "cmin": r"\b(cmin|centimin\w*|cmn)\b|\b(1 100|0 01|hundredths?( of)?( a)?) min|hundertstel ?min"
    r"|centiemes? de min",
    "s": r"\b(s|se[ckg]s?|se[ckg][ou]nd(?!ar)\w*|sn|saniye|detik|giay|с|сек\w*|δευτ\w*)\b"
    r"|(?<![^ 간\d])초\b|秒|วินาที|שניות|ثانية|ثوان",
    "min": r"\b(mins?|mn|minu+t\w*|dk|dakika|menit|perc|phut|мин|минут\w*|хв\w*|λεπτ\w*|smv|sam)\b"
    r"|(?<![^ 간間间\d])[분分]\b|分钟|分鐘|(?<!วิ)นาที|דקות|دقيقة|دقا",
    "h": r"\b(h|hrs?|hours?|stunden?|heures?|horas?|ore|uur|uren|godz\w*|hod|saat|jam|ч|часы"
    r"|часов|часах)\b|小时|小時",
    "d": r"\b(d|days?|tagen?|jours?|dias?|giorni|dni|дн\w*)\b|天",
}
_NO_UNIT = (
    r"avg|average|mean|standard|normal|net|gross|est\w*|approx\w*|plan\w*|actual|measured"
    r"|observed|total|new|old|manual|each|t ?[a-z]?|[a-z]|\d+|ist|soll|평균|平均"
)
_TOTAL = (
    r"((grand|sub) ?)?totals?|totale|totaal|totalt|sums?|summ[ae]|suma|soma|somme|somma|gesamt\w*"
    r"|insgesamt|zwischensumme|razem|celkem|toplam|jumlah|osszesen|yhteensa|итого|всего|сумма|разом"
    r"|συνολο|합 ?계|총계|소계|총합|계|合计|总计|小计|合計|總計|小計|計|รวม|المجموع"
)
_SUMMARY = (
    r"(average|mean|median|maximum|minimum|mittelwert|durchschnitt|promedio|moyenne|평균|平均"
    r"|(line )?efficiency|number of \w+|total (work|task|time)\w*|work content"
    r"|cycle time|takt|taktzeit)( (time|content|s|sec|min))*"
)
_NONE = (
    r"|none|no|n a|na|nan|null|nil|nothing|start|empty|end|finish|no [a-z]{4,}"
    r"|kein\w*( \w+)?|ohne|aucune?"
    r"|neant|rien|ningun[oa]?|nenhuma?|nessun[oa]?|geen|ingen|brak|zadn[ya]|nincs|yok|tidak ada"
    r"|khong( co)?|нет|немає|없음|무|无|無|なし|無し|ไม่มี|אין|لا يوجد|ø|ー"
)
_YES = r"1|1 0+|x|y|yes|true|ja|wahr|oui|vrai|si|sim|tak|evet|да|х|예|是|はい|o|v"
_SCALE = re.compile(
    r"(?<![\d.,])0[.,]0*1\b|(\b(x|per|pro|je|par|por)|[/×*]) ?10+\b(?! ?%)"
    r"|\b(tenth|hundredth|thousandth|zehntel|dixi[eè]me|centi[eè]me|d[eé]cima)s?\b",
    re.IGNORECASE,
)
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z])")
_ASCII_WORD = re.compile(r"[a-z0-9]+")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    text = _CAMEL_CASE.sub(" ", unicodedata.normalize("NFKD", text[:200]))
    if text.isascii():  # the same, at a fraction of the cost for each cell of a long table
        return " ".join(_ASCII_WORD.findall(text.lower()))
    text = re.sub("[\u0300-\u036f]", "", text).casefold().replace("ı", "i").replace("ł", "l")
    kept = (c if unicodedata.category(c)[0] in "LMN" else " " for c in text)
    return unicodedata.normalize("NFC", " ".join("".join(kept).split()))


@lru_cache(maxsize=4096)
def meaning(header: str) -> Meaning:
    """What the words outside brackets say or, failing that, those inside."""
    if not header.strip() or header.startswith("Unnamed:"):
        return Meaning.UNKNOWN
    if _is_rate(header[:200]):
        return Meaning.OTHER
    for text in (words(_BRACKETS.sub(" ", header)), words(header)):
        if not text and header.strip() != "#":
            continue
        found = next((m for m, known in _BY_PRIORITY.items() if re.search(known, text)), None)
        if found and not _is_machine_time(header):
            return _refined(found, words(header))
    if units_in(header):
        return Meaning.TIME
    is_model_code = re.fullmatch(r"[^\W\d]{1,6}[- ]?\d{3,}\w?", header)  # FX-200
    return Meaning.MODEL if is_model_code else Meaning.OTHER if "%" in header else Meaning.UNKNOWN


def _is_machine_time(header: str) -> bool:
    """`Machine (s)` is, and `Machine(s)` is not."""
    name, space, unit = header.partition(" (")
    return bool(space and re.fullmatch(_MACHINE, words(name)) and units_in(f"({unit}"))


def _is_rate(header: str) -> bool:
    """`Output/h` and `pcs per min` are rates. `Time/h` and `min/pc` are times."""
    above, *below = _PER.split(header, maxsplit=1)
    if not below or units_in(above) or re.search(_TIME, words(above)):
        return False
    period = words(below[0])
    if re.match(r"shift|schicht|turno|hour|ora\b|시간|時|时|час\b|смен", period):
        return True
    is_counted = re.search(
        r"\b(pcs?|pieces|units?|parts|stk|pzs?|uds|szt|шт)\b|개|件|個", words(above)
    )
    return bool(units_in(f"({below[0]})") & ({"h", "d", "min"} if is_counted else {"h", "d"}))


def _refined(found: Meaning, text: str) -> Meaning:
    if found is Meaning.TIME and re.search(f"{_NOT_THE_TIME}|{_STATION}", text):
        return Meaning.OTHER_TIME
    if found is Meaning.MODEL and re.fullmatch(rf"({_MODEL})( (no|nr|id|code|name))?", text):
        return Meaning.OTHER
    if found is Meaning.TOGETHER and re.search(r"\b(not|never|nicht|pas)\b", text):
        return Meaning.APART
    if re.fullmatch(r"(must )?precede", text):
        return Meaning.BEFORE
    if found in (Meaning.PREDECESSORS, Meaning.SUCCESSORS):
        return Meaning.OTHER if re.search(r"\b(number of|count|anzahl)\b", text) else found
    if found is Meaning.STATION and re.search(r"\b(load|stations? count|line stations)\b", text):
        return Meaning.OTHER
    if found is Meaning.STATION and re.search(_FIXED, text):
        return Meaning.FIXED_STATION
    if found is Meaning.STATION and re.search(_CURRENT, text):
        return Meaning.CURRENT_STATION
    return found


def is_abbreviation(header: str) -> bool:
    """Of a few letters, as `SAM`, `CT` and `TA` are. Every plant has its own."""
    letters = re.sub(r"[ .]", "", _BRACKETS.sub("", header))
    is_word = re.fullmatch(r"time|zeit|tijd|duur|czas|doba|timp|sure|masa|aika", words(letters))
    return letters.isascii() and letters.isalpha() and len(letters) <= 4 and not is_word


def is_known_word(text: str) -> bool:
    return text.isalpha() and any(re.search(known, words(text)) for known in _HEADER_WORDS)


def units_in(text: str) -> set[str]:
    """The time units that a text names. Those in brackets win: `Min. time (s)`."""
    for part in (*_BRACKETS.findall(text), text):
        said = words(part)
        if part is text:  # a lone letter is a unit only at the end: not in "durée d'usinage"
            said = re.sub(r"\b[a-zа-я] |^[a-zа-я]$|\bd$", "", said)
        elif said in ("시간", "時間", "時"):
            return {"h"}
        said = re.sub(r"\bm$", "min", said)
        if found := {unit for unit, known in _UNITS.items() if re.search(known, said)}:
            return found - {"min"} if "cmin" in found else found
    return set()


def unit_named(text: str) -> str | None:
    """The unit, if the text is nothing else."""
    said = words(text)
    return next((unit for unit, known in _UNITS.items() if re.fullmatch(known, said)), None)


def scale_in(header: str) -> str | None:
    """What makes the numbers a multiple of their unit: `1/10 s`, or `min per 100`."""
    found = _SCALE.search(header[:200])
    return found[0] if found and units_in(header) != {"cmin"} else None


def unknown_unit(header: str) -> str | None:
    """A word that stands where a unit would, and is none that we know."""
    if foreign := re.search(
        r"\b(weeks?|wks?|months?|wochen|dmh|mods?)\b|(?<= in )\w+$", words(header)
    ):
        return foreign[0]
    inside = (part for part in _BRACKETS.findall(header) if len(words(part).split()) == 1)
    unknown = (part for part in inside if meaning(part) is Meaning.UNKNOWN)
    return next((part for part in unknown if not re.fullmatch(_NO_UNIT, words(part))), None)


def is_total(text: str, whole: bool = False) -> bool:
    """Whether the text is a word for a sum or, unless `whole`, holds one."""
    return bool(re.search(f"^({_TOTAL})$" if whole else rf"\b({_TOTAL})\b", words(text)))


def is_summary(text: str) -> bool:
    """Whether the text labels a figure of the whole line, such as its mean or its cycle time."""
    return re.fullmatch(_SUMMARY, words(text)) is not None


def is_heading(text: str) -> bool:
    """Whether the text, alone in a row, opens a part of the table: `Station 2`, `Phase B`."""
    numbered = re.fullmatch(r"(.*?) ?(\d+| [a-z])", words(text))
    return bool(numbered and re.search(rf"{_STATION}|^(section|phase|stage|group)$", numbered[1]))


def is_yes(text: str) -> bool:
    return re.fullmatch(_YES, words(text)) is not None


def is_none(text: str) -> bool:
    """Whether the text is a dash or a word for nothing. An error such as `#N/A` is not."""
    if text.startswith(("#", "?", "…", "..")):
        return False
    return any(re.fullmatch(_NONE, words(spelled)) for spelled in (text, text.lower()))  # `NaN`
