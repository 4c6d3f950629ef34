"""Wall files: TOML, laid out as in docs/wall-file.md."""

import os
import re
import tomllib
from typing import Any

import tomli_w

from twlib import files
from twlib.errors import InputError, check_choice, keyword_hints
from twlib.resources import DATA
from twlib.twall.description.validation import FORMAT_VERSION
from twlib.twall.description.wall import Wall

EXAMPLES = ("tr-21-1", "highway", "flood", "floodwall", "aci", "das", "fhwa", "jrc")


def parsed(text: str, origin: str) -> dict[str, Any]:
    """The tables of a TOML text, as people type and paste it."""
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    # Text copied from a web page has no-break spaces, which look like any other and which TOML refuses.
    text = re.sub(r'(?m)^[^"\'\n]+', lambda found: found[0].replace("\xa0", " "), text)
    # It may also have come with the fence that Markdown puts around code.
    text = re.sub(r"(?s)\A(\s*)```\w*(.*)```\s*\Z", r"\1\2", text)
    # TOML insists on lower case for its two truth values; no other part of a wall file does.
    text = re.sub(r"(?im)^(\s*\w+\s*=\s*)(true|false)\b", lambda found: found[1] + found[2].lower(), text)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        at = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(at[1]) - 1].strip() if at else ""
        raise InputError(
            f"{origin} is not valid TOML: {error}{f', in {line[:80]!r}' if line else ''}. "
            'Write key = value, with a decimal point and no unit after a number, and text in "straight quotes".'
        ) from None


@keyword_hints
def loads(text: str, origin: str = "The wall file") -> Wall:
    """The wall that a file's text describes. An error names `origin` and lists every problem."""
    if not isinstance(text, str):
        raise InputError(f"text must be a wall file's text, got {text!r:.60}. To read a file, use load().")
    return Wall.from_dict(parsed(text, origin), origin)


@keyword_hints
def load(path: str | os.PathLike[str], encoding: str | None = None) -> Wall:
    """Read a wall file. One that is not Unicode needs its `encoding`, or a warning says which was assumed."""
    return loads(files.read_text(path, encoding), str(path))


@keyword_hints
def dumps(wall: Wall) -> str:
    """The text of a wall file that loads back equal."""
    return tomli_w.dumps({"format_version": FORMAT_VERSION} | wall.to_dict())


@keyword_hints
def save(wall: Wall, path: str | os.PathLike[str]) -> None:
    """Write a wall file. A read-only file is refused, and if anything goes wrong the old file is intact."""
    if not isinstance(wall, Wall):
        raise InputError(f"save() takes the wall first and then the path, got {wall!r} first.")
    files.write_whole(path, dumps(wall).encode())


@keyword_hints
def example(name: str = "tr-21-1") -> Wall:
    """An example wall, by one of the names in `EXAMPLES`.

    "tr-21-1" is the report's wall. "highway" is a dry wall in SI units, "flood" a retaining wall whose
    backfill floods, and "floodwall" holds back a river. The rest are worked examples from books and manuals.
    """
    check_choice("example", name, EXAMPLES)
    return load(DATA / "walls" / f"{name}.toml")


@keyword_hints
def template(kind: str = "retaining", units: str = "SI") -> str:
    """The text of a short, commented wall file to start from: a "retaining" wall or a "floodwall"."""
    check_choice("kind of wall", kind, ("retaining", "floodwall"))
    check_choice("system of units", units, ("US", "SI"))
    text = (DATA / "templates" / f"{kind}.txt").read_text(encoding="utf-8")
    return re.sub(
        r"<(.*?)\|(.*?)>", r"\1" if units == "US" else r"\2", text
    )  # The text has each value as <US|SI>.
