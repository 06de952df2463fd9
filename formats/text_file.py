"""A file's bytes as text, whatever encoding it was saved in."""

import codecs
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
CODE_PAGES = [WESTERN, "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"]
CODE_PAGES += ["cp932", "gb18030", "cp949", "cp950"]
RESAVE = "Save it again as CSV UTF-8."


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
    """The text, with `\\n` for every line ending. A guessed code page is noted."""
    try:
        text = raw.decode(_unicode_form(raw))
    except UnicodeError:
        text = _from_code_page(raw, file, notes)
    if "\0" in (text := text.lstrip("\ufeff").rstrip("\0\x1a")):
        raise InputError(Fault("this is not a text file", RESAVE, file))
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _unicode_form(raw: bytes) -> str:
    for mark, encoding in MARKS.items():
        if raw.startswith(mark):
            return encoding
    even, odd = raw[0:200:2], raw[1:200:2]
    if odd.count(0) > len(odd) / 2:
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 else "utf-8"


def _from_code_page(raw: bytes, file: str, notes: list[str]) -> str:
    from charset_normalizer import from_bytes

    foreign = b"\n".join(line for line in raw[: 10 * limits.MB].splitlines() if not line.isascii())
    match = from_bytes(foreign, cp_isolation=CODE_PAGES).best()
    encoding = match.encoding if match else WESTERN
    try:
        text = raw.decode(encoding)
    except UnicodeError:
        raise InputError(Fault("the file's encoding is unknown", RESAVE, file)) from None
    notes.append(f"{file} is not Unicode and was read as {encoding}. If names look wrong, save it as UTF-8.")
    return text
