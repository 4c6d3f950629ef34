"""Run the benchmarks named, or all, each in its own process: ``python run.py benchmark [NAME ...]``."""

import os
import subprocess
import sys
from pathlib import Path

NAMES = sorted(path.stem for path in Path(__file__).parent.glob("[a-z]*.py"))
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "TWLIB_THREADS": "1", "TQDM_DISABLE": "1"}

if unknown := [name for name in sys.argv[1:] if name not in NAMES]:
    sys.exit(f"There is no benchmark {unknown[0]!r}. Choose from: {', '.join(NAMES)}.")
missed = []
for name in sys.argv[1:] or NAMES:
    print(f"\n## {name}\n", flush=True)
    if subprocess.call([sys.executable, "-m", f"tests.benchmarks.{name}"], env=os.environ | ONE_THREAD):
        missed.append(name)
sys.exit(f"\nA target was missed in: {', '.join(missed)}." if missed else 0)
