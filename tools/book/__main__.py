"""Build the whole book in the folder given, or in book/."""

import sys
from pathlib import Path

from tools.book.site import BookError, build

if __name__ == "__main__":
    folder = Path(sys.argv[1] if sys.argv[1:] else "book")
    try:
        remarks = build(folder)
    except BookError as error:
        sys.exit(str(error))
    verdict = "The book is written, with the faults above." if remarks else "The book is ready."
    print(*remarks, f"{verdict} Open {folder.resolve() / 'index.html'}", sep="\n")
    sys.exit(bool(remarks))
