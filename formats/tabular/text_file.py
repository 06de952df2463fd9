"""A file's bytes as text, whatever encoding it was saved in."""

import codecs
import re
import unicodedata
from pathlib import Path

from transitplan.formats import limits
from transitplan.schemas.errors import Fault, InputError

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
WESTERN = "cp1252"
LATIN_PAGES = ["cp1250", "cp1254", "cp1257", "mac_roman"]
OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]
# A sign inside a word, as in Bia³ystok, shows that the code page is not the western one.
SIGN_IN_WORD = re.compile(r"[A-Za-z][\xa1-\xac\xaf\xb3\xb9\xbc-\xbf\u2020-\u2022\ufffd][a-z]")
RESAVE = "Save it again as CSV UTF-8."


def in_any_case(path: Path) -> Path:
    """Files that were named on Windows may have any letter case."""
    namesakes = (other for other in path.parent.glob("*") if other.name.lower() == path.name.lower())
    return path if path.exists() else next(namesakes, path)


def read_bytes(path: Path, limit_mb: int = limits.FILE_MB) -> bytes:
    try:
        if not path.is_file():
            problem = "this is not a file" if path.exists() else "the file is missing"
            raise InputError(Fault(problem, "Add it, or correct the path.", str(path)))
        limits.refuse_above(limit_mb, path.stat().st_size / limits.MB, "MB", str(path))
        return path.read_bytes()
    except OSError as error:
        remedy = "Close it in other programs and check that you may read it."
        raise InputError(Fault(f"the file cannot be read ({error.strerror})", remedy, str(path))) from None


def read_text(path: Path, notes: list[str], limit_mb: int = limits.FILE_MB) -> str:
    return decode(read_bytes(path, limit_mb), str(path), notes)


def decode(raw: bytes, file: str, notes: list[str]) -> str:
    """The text, with `\\n` for every line ending. A guessed encoding is noted."""
    try:
        text = raw.decode(unicode_form(raw))
    except UnicodeError:
        text = _guess(raw, file, notes)
    if "\0" in (text := plain(text).rstrip("\0\x1a")):
        row = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(Fault("there is a NUL character, so this is not plain text", RESAVE, file, row))
    text = text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
    # Text copied from a manual or a chat may bring its code fence along.
    return re.sub(r"(?m)^```\w*$", "", text) if text.startswith("```") else text


def plain(text: str) -> str:
    """Without the differences that nobody can see, so that ids which look equal are equal."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", re.sub("[\ufeff\u200b]", "", text).replace("\xa0", " "))


def unicode_form(raw: bytes) -> str:
    for mark, encoding in MARKS.items():
        if raw.startswith(mark):
            return encoding
    even, odd = raw[0:200:2], raw[1:200:2]
    if odd.count(0) > len(odd) / 2:
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 else "utf-8"


def _guess(raw: bytes, file: str, notes: list[str]) -> str:
    sample = b"\n".join(line for line in raw[: 10 * limits.MB].splitlines() if not line.isascii())[:100_000]
    as_utf8 = sample.decode("utf-8", "replace")
    if len(re.findall("[^\0-\x7f\ufffd]", as_utf8)) >= as_utf8.count("\ufffd"):
        encoding = f"UTF-8 mixed with {WESTERN}"
        text = re.sub("[\udc80-\udcff]", _western_letter, raw.decode("utf-8", "surrogateescape"))
    else:
        encoding = _code_page(sample)
        text = raw.decode(encoding, "replace")
    notes.append(f"{file} was read as {encoding}. If names look wrong, save it as UTF-8.")
    return text


def _western_letter(escaped: re.Match[str]) -> str:
    return escaped[0].encode("utf-8", "surrogateescape").decode(WESTERN, "replace")


def _code_page(sample: bytes) -> str:
    """A list of stops is too short for statistics, so Latin script is western unless it shows otherwise."""
    from charset_normalizer import from_bytes

    runs = re.findall(rb"[\x80-\xff]+", sample)
    is_latin = sum(map(len, runs)) < 2 * len(runs)
    if is_latin and not SIGN_IN_WORD.search(sample.decode(WESTERN, "replace")):
        return WESTERN
    match = from_bytes(sample, cp_isolation=LATIN_PAGES if is_latin else OTHER_PAGES).best()
    return match.encoding if match else WESTERN
