"""Bytes to text."""

import codecs
import re

from ucorr._files.settings import BadInput, Settings

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password: save it as plain xlsx",
    b"\x1f\x8b": "compressed: unpack it, or pipe it in and give - as the file",
    b"%PDF": "a PDF, not a table",
}
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "gb18030", "cp949", "cp950", "mac_roman", "cp850", "cp866", "iso8859_2", "koi8_r"),
)
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19]")


def decode(data: bytes, settings: Settings) -> str:
    for magic, kind in _OTHER_FORMATS.items():
        if data.startswith(magic):
            raise BadInput(f"the file is {kind}")
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = settings.encoding or marked or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise BadInput(f"--encoding {encoding} is not the name of a text encoding") from None
    except UnicodeError as error:
        if encoding:
            raise BadInput(
                f"the file is not valid {encoding} at byte {getattr(error, 'start', 0):,}: "
                "name its encoding with --encoding"
            ) from None
        text = _decode_mostly_utf8(data, settings) or _decode_legacy(data, settings)
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")  # old programs pad a file, or end it in Ctrl-Z
    if "\x00" in text:  # padding after a cell, or else damage, which must stay visible
        text = re.sub(r'(?<!\x00)\x00++(?=[,;|"\t\r\n])', "", text).replace("\x00", "\x01")
    if len(_CONTROLS.findall(text, 0, 4096)) > min(len(text), 4096) // 30:
        raise BadInput(
            "the file is not CSV, TSV, xlsx or Parquet; if it is text, name its --encoding"
        )
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and delimiters leave every other byte zero."""
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > max(min(len(data), 4096) // 8, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_mostly_utf8(data: bytes, settings: Settings) -> str | None:
    """UTF-8 into which an older program has written a letter or two."""
    text = data.decode("utf-8", "surrogateescape")
    foreign = "".join(re.findall(r"[^\x00-\x7f]+", text[: 2**22]))
    strays = len(_STRAY_BYTE.findall(foreign))
    alone = not re.search(_STRAY_BYTE.pattern * 2, text)
    if len(foreign) - strays < strays * (1 if alone else 4):
        return None
    settings.note("some bytes are not UTF-8, and were read as cp1252")
    return _STRAY_BYTE.sub(
        lambda stray: stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"), text
    )


def _decode_legacy(data: bytes, settings: Settings) -> str:
    """Code pages agree on digits, so a wrong guess garbles a name and changes no value."""
    from charset_normalizer import from_bytes

    lines = [line for line in data[: 2**20].splitlines() if not line.isascii()]
    evidence = b"\n".join(lines[:200])
    candidates = list(_CODE_PAGES)
    # Western text has an accent here and there; on so little, a detector does worse than a prior.
    if re.search(rb"[\x80-\xff]{3}|(?:[\x80-\xff][\x40-\xff]){3}", evidence):
        candidates[:0] = [m.encoding for m in from_bytes(evidence, cp_isolation=candidates)]
    elif re.search(rb"[a-z][\x80-\x9f][a-z]", evidence.replace(b"\x92", b"")):
        latin = ["cp1252", "cp1250", "mac_roman", "cp850"]
        candidates[:0] = [m.encoding for m in from_bytes(evidence, cp_isolation=latin)]

    def names_missed(encoding: str) -> int:
        text = evidence.decode(encoding, "replace")
        return sum(name not in text for name in settings.wanted)

    for encoding in [*sorted(candidates, key=names_missed), "latin-1"]:
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        break
    settings.note(f"not UTF-8, so read as {encoding}; if names look wrong, give --encoding")
    return text
