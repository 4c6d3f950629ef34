"""The source of the site. It has the project's own layout, so that a relative link keeps its meaning."""

import importlib
import json
import os
import pkgutil
import re
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import nbformat

ROOT = Path(__file__).resolve().parents[2]
DOCS = sorted((ROOT / "docs").glob("*.md"))
PUBLIC = ("reliability", "twall", "lrfd", "soil", "studies", "published", "display", "errors")
"""The parts of twlib that the reference covers."""

_LINK = re.compile(r"(?<!!)\[([^\[\]]*)\]\((?!\w+:)([^)#\s]*)(#[^)\s]*)?\)")
_IMAGE = re.compile(r"!\[[^\]]*\]\((?!\w+:)([^)\s]+)\)")
_LANGUAGES = {".py": "python", ".toml": "toml", ".yml": "yaml", ".json": "json"}
_IN_THE_BOOK = {
    "**To bring a chapter to life, choose Run ▸ Run All Cells.** Until then its sliders are pictures.": (
        "**The sliders in these pages work as they are**, at a few settings that were computed beforehand. "
        "To reach every setting, or to change the code, open the notebooks in JupyterLab."
    ),
    "choose **Run ▸ Run All Cells**": "open this chapter in JupyterLab, choose **Run ▸ Run All Cells**",
}


def public_modules(name: str) -> Iterator[str]:
    """The modules of the reference. A package that lists its names in ``__all__`` stands for all its files."""
    module = importlib.import_module(name)
    if hasattr(module, "__all__") or not hasattr(module, "__path__"):
        yield name
    if not hasattr(module, "__all__") or name == "twlib.display":  # Its drawings are imported one by one.
        for inner in pkgutil.iter_modules(getattr(module, "__path__", []), f"{name}."):
            yield from public_modules(inner.name)


def _contents(caption: str, pages: Sequence[str], option: str = "hidden:") -> str:
    return "\n".join(["", "```{toctree}", f":caption: {caption}", f":{option}", "", *pages, "```", ""])


class Source:
    """A folder of Markdown and notebooks for Sphinx, with these chapters in it."""

    def __init__(self, folder: Path, chapters: Sequence[Path]) -> None:
        self.folder, self.chapters = folder, chapters
        self.pages = {path: Path("notebooks", path.name) for path in chapters}
        self.pages |= {path: path.relative_to(ROOT) for path in DOCS} | {ROOT / "README.md": Path("index.md")}

    def _place(self, page: Path) -> Path:
        (self.folder / page).parent.mkdir(parents=True, exist_ok=True)
        return self.folder / page

    def _write(self, page: Path, text: str) -> None:
        self._place(page).write_text(text, encoding="utf-8")

    def _file_page(self, path: Path) -> Path:
        """The page that shows a data file, a source file or a folder of them. It is written when first needed."""
        if path in self.pages:
            return self.pages[path]
        name = path.relative_to(ROOT).as_posix()
        # No name starts with a dot or an underscore, since some web servers hide those.
        self.pages[path] = page = Path("files", f"{re.sub(r'[^A-Za-z0-9]+', '-', name).strip('-')}.md")
        if path.is_dir():
            inside = [each for each in sorted(path.iterdir()) if not each.name.startswith((".", "__pycache"))]
            body = self._linked("\n".join(f"- [`{x.name}`]({x.name})" for x in inside), path, page)
        else:
            copy = Path("copies", name)
            shutil.copyfile(path, self._place(copy))
            body = f"{{download}}`Download this file </{copy.as_posix()}>`\n\n"
            if b"\0" not in path.read_bytes():
                language = _LANGUAGES.get(path.suffix, "text")
                body += f"```{{literalinclude}} /{copy.as_posix()}\n:language: {language}\n```"
        self._write(page, f"---\norphan: true\nnosearch: true\n---\n# `{name}`\n\n{body}\n")
        return page

    def _linked(self, text: str, origin: Path, page: Path) -> str:
        """Markdown from the folder `origin`, with its links led to pages of the book."""

        def relinked(link: re.Match[str]) -> str:
            label, address, anchor = link.groups("")
            target = (origin / address).resolve()
            if not address:
                return f"[{label}]({anchor.lower()})"
            if not (target.exists() and target.is_relative_to(ROOT)):
                return link[0]  # Sphinx reports it, unless it is only brackets in an equation or in code.
            if target.suffix == ".ipynb" and target not in self.pages:
                return label  # A chapter that this build leaves out.
            relative = Path(os.path.relpath(self._file_page(target), page.parent)).as_posix()
            return f"[{label}]({relative}{'' if relative.count('files/') else anchor.lower()})"

        for image in _IMAGE.findall(text):
            if (origin / image).is_file():
                shutil.copyfile(origin / image, self._place(page.parent / image))
        return _LINK.sub(relinked, text)

    def write_chapter(
        self, path: Path, notebook: nbformat.NotebookNode, recorded: dict[int, dict[str, Any]]
    ) -> None:
        """A chapter with its stored outputs, but for the widgets and checkers that `frames.record` found."""
        for number, cell in enumerate(notebook.cells):
            if cell.cell_type == "markdown":
                cell.source = self._linked(cell.source, path.parent, self.pages[path])
                for in_jupyter, in_the_book in _IN_THE_BOOK.items():
                    cell.source = cell.source.replace(in_jupyter, in_the_book)
            if found := recorded.get(number):
                data = json.dumps(found, ensure_ascii=False).replace("<", "\\u003c")
                html = f'<div class="twlib-live"><script type="application/json">{data}</script></div>'
                cell.outputs = [nbformat.v4.new_output("display_data", {"text/html": html})]
            if cell.metadata.get("jupyter", {}).get("source_hidden") or (
                found and found["kind"] == "checker"
            ):
                cell.metadata["tags"] = ["remove-input" if cell.get("outputs") else "remove-cell"]
        # The theme has its own links to the chapters before and after.
        notebook.cells = [
            cell for cell in notebook.cells if "navigation" not in cell.metadata.get("tags", [])
        ]
        nbformat.write(notebook, self._place(self.pages[path]))

    def write_the_rest(self, modules: Sequence[str]) -> None:
        """The docs, the reference to these modules, and the README as the front page."""
        sidebar = _contents("Chapters", [f"notebooks/{path.stem}" for path in self.chapters])
        sidebar += _contents("Docs", [*(f"docs/{path.stem}" for path in DOCS), "reference/index"])
        for path in [*DOCS, ROOT / "README.md"]:
            text = self._linked(path.read_text(encoding="utf-8"), path.parent, self.pages[path])
            self._write(self.pages[path], text if path in DOCS else text + sidebar)
        opening = "# Reference\n\nThe public names of the package, each with the text that `help()` gives.\n"
        self._write(Path("reference/index.md"), opening + _contents("Modules", modules, "maxdepth: 1"))
        for name in modules:
            self._write(
                Path(f"reference/{name}.rst"), f"{name}\n{'=' * len(name)}\n\n.. automodule:: {name}\n"
            )
