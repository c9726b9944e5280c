"""Files as people save them, and places in them."""

from __future__ import annotations

import codecs
import os
import re
import tempfile
import unicodedata
import warnings
from dataclasses import dataclass
from pathlib import Path

from ..errors import MAX_FILE_BYTES, InputError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


@dataclass(frozen=True, eq=False)
class Source:
    """A text with its origin. `legacy` is true if its encoding had to be guessed."""

    text: str
    file: str = ""
    legacy: bool = False

    def line(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    def error(self, problem: str, offset: int) -> InputError:
        return InputError(
            problem, file=self.file, line=self.line(offset), column=offset - self.text.rfind("\n", 0, offset)
        )


def clean(text: str) -> str:
    text = unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n"))
    return text.translate({0xFEFF: None, 0x200B: None, 0x1A: None, 0xAD: None, 0xA0: " ", 0x202F: " ", 0x2009: " "})


def read_bytes(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError("This is not a file. Name a file inside it.", file=str(path))
        if (size := path.stat().st_size) > MAX_FILE_BYTES:
            raise InputError(
                f"The file has {size} bytes, and the limit is {MAX_FILE_BYTES}. Copy the model into a file of its own.",
                file=str(path),
            )
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError("There is no such file. Check the path.", file=str(path)) from None
    except (OSError, ValueError) as error:
        raise InputError(
            f"The file cannot be read: {getattr(error, 'strerror', error)}. Check its name and permissions.",
            file=str(path),
        ) from None


def _from_legacy(data: bytes, path: Path) -> str:
    """Windows-1252, or UTF-8 with a few bytes of that pasted in. Other code pages cannot be told apart."""
    mixed = data.decode("utf-8-sig", errors="surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    if 2 * len(stray.findall(mixed)) < len(re.findall("[^\0-\x7f]", mixed)):
        return stray.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", errors="replace"), mixed)
    text = data.decode("cp1252", errors="replace")
    if odd := re.search("[^\0-\x7f]{4}", text):
        problem = "This text is not UTF-8 and does not look Western, so its letters may be wrong. Save it as UTF-8."
        warnings.warn(str(Source(text, str(path)).error(problem, odd.start())), UnicodeWarning, stacklevel=1)
    return text


def read_source(path: Path) -> Source:
    """Decode by the byte-order mark, else as UTF-16 if every other byte is zero, else UTF-8, else Windows-1252."""
    data = read_bytes(path)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data.count(0) > len(data) / 4:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text, legacy = data.decode(encoding), False
    except UnicodeDecodeError:
        if not encoding.startswith("utf-8"):
            raise InputError(
                f"The file starts as {encoding} but is cut short or damaged. Save it again as UTF-8.", file=str(path)
            ) from None
        text, legacy = _from_legacy(data, path), True
    if "\0" in text.rstrip("\0"):
        raise InputError(
            "This is not a text file. Give the source of the document, not its PDF or archive.", file=str(path)
        )
    return Source(clean(text.rstrip("\0")), str(path), legacy)


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write a whole file or nothing."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".symbolic-") as folder:
            draft = Path(folder, "draft")
            draft.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)
            os.replace(draft, path)
    except OSError as error:
        raise InputError(
            f"The file cannot be written: {error.strerror}. Choose another place with --out.", file=str(path)
        ) from None
