"""Imports run one way, and the chapters are stored as a reader should find them."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

ROOT = Path(__file__).parent.parent
CHAPTERS = sorted((ROOT / "notebooks").glob("*.ipynb"))
LAYERS = {
    "reliability": 1,
    "lrfd": 2,
    "soil": 2,
    "twall": 3,
    "studies": 4,
    "published": 5,
    "display": 5,
    "commands": 6,
    "cli": 7,
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_imports_run_one_way():
    faults = []
    for path in (ROOT / "twlib").rglob("*.py"):
        own = path.relative_to(ROOT / "twlib").with_suffix("").parts[0]
        for package, *inner in imports(path):
            upwards = (
                package == "twlib" and inner[0] != own and LAYERS.get(inner[0], -1) >= LAYERS.get(own, 0)
            )
            if upwards or (package in ("matplotlib", "ipywidgets", "IPython") and own != "display"):
                faults.append(f"{path.relative_to(ROOT)} imports {'.'.join([package, *inner])}")
    assert faults == []


def test_reliability_loads_neither_pandas_nor_matplotlib():
    code = "import sys, twlib.reliability; print(sorted({'pandas', 'matplotlib'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_a_report_in_the_terminal_loads_no_library_that_it_does_not_need():
    code = """import sys, twlib.cli
twlib.cli.main(["report", "data/walls/fhwa.toml"])
twlib.cli.main(["report", "data/walls/highway.toml"])
print(sorted({"matplotlib", "ipywidgets", "scipy.stats", "scipy.optimize"} & set(sys.modules)))"""
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, encoding="utf-8")
    assert printed.splitlines()[-1] == "[]"


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_stored_chapter_reads_without_a_kernel(path):
    notebook, at = nbformat.read(path, as_version=4), CHAPTERS.index(path)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    outputs = [output for cell in code for output in cell.outputs]
    kinds = [kind for output in outputs for kind in output.get("data", {})]
    assert notebook.cells[0].source.startswith(f"# {at:02} · ")
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert kinds.count("image/png") >= 2
    assert not [kind for kind in kinds if "widget" in kind]
    assert "widgets" not in notebook.metadata
    assert not [
        output for output in outputs if output.output_type == "error" or output.get("name") == "stderr"
    ]
    assert sum("display.answer(" in cell.source for cell in code) >= 3
    assert all(
        f"({other.name})" in notebook.cells[-1].source
        for other in CHAPTERS[max(at - 1, 0) : at + 2]
        if other != path
    )
    # More digits than these do not hold from one machine to the next.
    printed = "".join(
        output.get("text", "") + output.get("data", {}).get("text/plain", "") for output in outputs
    )
    assert re.findall(r"\.0*[1-9]\d{10,}", printed) == []


def test_every_link_in_the_docs_leads_somewhere():
    broken = [
        f"{page.name}: {link}"
        for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
        for link in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
        if not (page.parent / link).exists()
    ]
    assert broken == []
