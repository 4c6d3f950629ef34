"""Copying the chapters to where a reader can change them, and opening them."""

import hashlib
import json
import os
from collections.abc import Sequence
from pathlib import Path

from twlib import files
from twlib.errors import InputError
from twlib.resources import DATA, NOTEBOOKS

RECORD = ".twlib-workbook.json"
"""The digest of each file as it was copied. A file that no longer has it is the user's, and is kept."""


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _recorded(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / RECORD).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def copy(folder: Path) -> list[str]:
    """Put the chapters and the example inputs in a folder. Returns the changed or read-only files kept."""
    sources = {path.name: path for path in sorted(NOTEBOOKS.glob("*.ipynb"))}
    for kind in ("walls", "laboratory"):
        sources |= {f"{kind}/{path.name}": path for path in sorted((DATA / kind).iterdir())}
    record, kept = _recorded(folder), []
    try:
        for name, source in sources.items():
            target = folder / name
            target.parent.mkdir(parents=True, exist_ok=True)
            present = _digest(target) if target.exists() else None
            is_theirs = present not in (None, record.get(name)) or files.is_read_only(target)
            if is_theirs and present != _digest(source):
                kept.append(name)
                continue
            if present != _digest(source):
                files.write_whole(target, source.read_bytes())
            record[name] = _digest(source)
    except OSError as error:
        raise InputError(f"Cannot copy the workbook to {folder}: {error.strerror}.") from None
    if record != _recorded(folder):
        files.write_whole(folder / RECORD, json.dumps(record, indent=1).encode())
    return kept


def launch(folder: Path, options: Sequence[str] = ()) -> None:
    """Open the first chapter in JupyterLab, and return when that is shut down."""
    from jupyterlab.labapp import LabApp

    as_root = ["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    first = f"--LabApp.default_url=/lab/tree/{min(NOTEBOOKS.glob('*.ipynb')).name}"
    LabApp.launch_instance([f"--ServerApp.root_dir={folder.resolve()}", first, *as_root, *options])
