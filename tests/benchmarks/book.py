"""The whole book: how long it takes to build, its size, its links, and whether every chapter's sliders work."""

import json
import re
import sys
import tempfile
import time
from pathlib import Path

from tools.book.site import build


def widgets(page):
    recorded = re.findall(r'twlib-live"><script type="application/json">(.*?)</script>', page, re.DOTALL)
    return [each for each in map(json.loads, recorded) if each["kind"] == "widget"]


def main(folder):
    start = time.perf_counter()
    remarks = build(folder)
    seconds = time.perf_counter() - start
    megabytes = sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6
    chapters = {
        path.stem: path.read_text(encoding="utf-8") for path in sorted(folder.glob("notebooks/*.html"))
    }
    frames = [frame for page in chapters.values() for widget in widgets(page) for frame in widget["frames"]]
    pictures = {frame["picture"] for frame in frames} - {None}
    remarks += [f"{name} is missing." for name in pictures if not (folder / "frames" / name).is_file()]
    remarks += [
        f"{name} has no working control."
        for name, page in chapters.items()
        if "Run this cell to get its controls" in page and not widgets(page)
    ]
    print("| Chapters | Pages | Frames | Builds in, s | Size, MB | Broken links and other faults |")
    print("|--:|--:|--:|--:|--:|--:|")
    pages = len(list(folder.rglob("*.html")))
    print(f"| {len(chapters)} | {pages} | {len(frames)} | {seconds:.0f} | {megabytes:.1f} | {len(remarks)} |")
    print("", *remarks, sep="\n")
    return seconds > 600 or megabytes > 60 or bool(remarks)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(sys.argv[1] if sys.argv[1:] else scratch)))
