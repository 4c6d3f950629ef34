"""Reading what users save, and writing so that a file is never left half-written."""

import codecs
import os
import re
import shutil
import stat
import uuid
import warnings
from collections.abc import Iterable
from pathlib import Path

from twlib.errors import InputError, TwlibWarning

MAX_BYTES = 5_000_000
"""The largest input file: a thousand times a wall file, and far more than any laboratory's results."""

WESTERN, CYRILLIC = "Windows-1252", "Windows-1251"
"""The encodings that are assumed for text that is not Unicode."""

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]


def check_size(data: bytes, name: str) -> bytes:
    """The data, unless there is more of it than `MAX_BYTES`."""
    if len(data) > MAX_BYTES:
        raise InputError(f"{name} is too large: the limit on an input file is {MAX_BYTES / 1e6:g} MB.")
    return data


def _check_path(path: object) -> None:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"path must be the name of a file, got {path!r:.60}.")


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """A file's contents. No more than the limit is ever read."""
    _check_path(path)
    try:
        with open(path, "rb") as file:
            return check_size(file.read(MAX_BYTES + 1), str(path))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def _unicode(data: bytes) -> str:
    """The form of Unicode that a byte-order mark, or the zeros among the first bytes, point to."""
    marked = [encoding for mark, encoding in _MARKS if data.startswith(mark)]
    if not marked and data[:200].count(0) > len(data[:200]) / 4:
        return "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    return marked[0] if marked else "utf-8"


def decoded(data: bytes, name: str, encoding: str | None = None) -> tuple[str, str | None]:
    """Text with plain newlines, and the encoding that had to be assumed for it, if any.

    Bytes that are not Unicode do not say what they are. Whole words beyond ASCII are taken as Cyrillic, and
    letters here and there as Western European.
    """
    check_size(data, name)
    assumed, tried = None, encoding or _unicode(data)
    try:
        text = data.decode(tried)
    except LookupError:
        raise InputError(f"Unknown encoding {encoding!r}. Give one such as 'utf-8' or 'cp1250'.") from None
    except UnicodeError:
        if encoding or tried != "utf-8":
            raise InputError(f"{name} is not a text file in {tried}. Save it as UTF-8.") from None
        is_cyrillic = re.search(rb"(?<![A-Za-z])[\xc0-\xff]{3,}+(?![A-Za-z])", data)
        assumed = CYRILLIC if is_cyrillic else WESTERN
        text = data.decode(assumed, errors="replace")
        if not re.search(r"[^\0-\x7f\xa0°§‘’“”•–—]", re.sub("(?<=[mt])[²³]", "", text)):
            assumed = None  # Every Windows encoding agrees on these signs.
    if "\0" in text:
        raise InputError(
            f"{name} is not a text file in UTF-8, UTF-16 or a Windows encoding. Save it as UTF-8."
        )
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a"), assumed


def encoding_note(name: str, assumed: str) -> str:
    """The sentence that owns up to an assumed encoding."""
    return f"{name} is not in UTF-8, so the encoding {assumed} was assumed. If its text looks wrong, save it as UTF-8."


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """The text of `decoded`, with a warning if its encoding had to be assumed."""
    text, assumed = decoded(data, name, encoding)
    if assumed:
        warnings.warn(encoding_note(name, assumed), TwlibWarning, stacklevel=2)
    return text


def read_text(path: str | os.PathLike[str], encoding: str | None = None) -> str:
    """A text file's contents, however Notepad or a spreadsheet saved it."""
    return decode(read_bytes(path), str(path), encoding)


def is_read_only(path: Path) -> bool:
    """Whether a file exists and is protected. Its mode counts even for an administrator, who could ignore it."""
    return path.exists() and not (path.stat().st_mode & stat.S_IWUSR and os.access(path, os.W_OK))


def check_not_inputs(outputs: Iterable[str | os.PathLike[str] | None], inputs: Iterable[object]) -> None:
    """Refuse an output that is one of the inputs, under any name or link. Whatever names no file is passed over."""
    sources = [x for x in inputs if isinstance(x, str | os.PathLike) and os.path.exists(x)]
    for output in outputs:
        if output and os.path.exists(output) and any(os.path.samefile(output, x) for x in sources):
            raise InputError(f"{output} is one of the inputs, and was left as it is. Choose another name.")


def write_whole(path: str | os.PathLike[str], data: bytes) -> None:
    """Write to a file beside the target and then swap it in, so that a failure leaves the old file intact.

    A swap needs only the folder's permission, so a read-only target is refused here.
    """
    _check_path(path)
    target = Path(path).resolve()
    draft = target.parent / f".{uuid.uuid4().hex}.part"
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"Cannot write {path}: it is a directory or a device, not a file.")
        if is_read_only(target):
            raise InputError(
                f"Cannot write {path}: the file is read-only. Choose another name, or unprotect it."
            )
        try:
            with open(draft, "xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from None


def write_new(path: str | os.PathLike[str], data: bytes) -> None:
    """Write a file that does not exist yet."""
    _check_path(path)
    try:
        with open(path, "xb") as file:
            file.write(data)
    except FileExistsError:
        raise InputError(f"{path} exists, and was left as it is. Choose another name.") from None
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from None
