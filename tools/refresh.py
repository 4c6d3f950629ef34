"""Re-execute chapters and store them as they are committed: ``python run.py refresh [NUMBER ...]``."""

import os
import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from twlib.resources import NOTEBOOKS

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
FOLDED = ("display.answer(", "display.checker(")
"""A cell that holds one of these would give an exercise away, so its code is hidden."""
KERNEL = {"name": "python3", "display_name": "Python 3 (ipykernel)", "language": "python"}


def title(path: Path) -> str:
    """A chapter's heading."""
    return nbformat.read(path, as_version=4).cells[0].source.splitlines()[0].lstrip("# ")


def navigation(path: Path) -> nbformat.NotebookNode:
    """The closing cell, with links to the chapters before and after."""
    chapters = sorted(path.parent.glob("[0-9][0-9]-*.ipynb"))
    at = chapters.index(path)
    links = [f"Previous: [{title(each)}]({each.name})" for each in chapters[:at][-1:]]
    links += [f"Next: [{title(each)}]({each.name})" for each in chapters[at + 1 :][:1]]
    return nbformat.v4.new_markdown_cell("---\n" + " · ".join(links), metadata={"tags": ["navigation"]})


def stored(output: nbformat.NotebookNode) -> list[nbformat.NotebookNode]:
    """An output as it is kept. A viewer shows one form of each, so a widget's words and picture become two."""
    if output.get("data", {}).pop(WIDGET_VIEW, None) is None or "image/png" not in output.data:
        return [output]
    return [output, nbformat.v4.new_output("display_data", {"image/png": output.data.pop("image/png")})]


def refresh(path: Path) -> None:
    """Run one chapter. A widget is stored as it first stands, and an answer's code is folded away."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells = [cell for cell in notebook.cells if "navigation" not in cell.metadata.get("tags", [])]
    notebook.cells.append(navigation(path))
    resources = {"metadata": {"path": str(path.parent)}}
    NotebookClient(notebook, kernel_name="python3", record_timing=False, resources=resources).execute()
    notebook.metadata = {
        "kernelspec": KERNEL,
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    notebook.nbformat_minor = 5
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        cell.metadata = {key: value for key, value in cell.metadata.items() if key == "tags"}
        if cell.cell_type == "code" and any(call in cell.source for call in FOLDED):
            cell.metadata["jupyter"] = {"source_hidden": True}
        if cell.cell_type == "code":
            cell.outputs = [part for output in cell.outputs for part in stored(output)]
    nbformat.write(notebook, path)


def main(numbers: list[str]) -> None:
    """Refresh the chapters with these numbers, or all of them."""
    os.environ["TQDM_DISABLE"] = "1"
    os.environ.pop("MPLBACKEND", None)  # With any backend but the notebook's own, no figure would be stored.
    chapters = [path for number in numbers or [""] for path in sorted(NOTEBOOKS.glob(f"{number}*.ipynb"))]
    if not chapters:
        sys.exit(f"No chapter starts with {' or '.join(numbers)}. Give two digits, such as 08.")
    for path in chapters:
        start = time.perf_counter()
        refresh(path)
        print(f"{path.name}: {time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    main(sys.argv[1:])
