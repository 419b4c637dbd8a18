"""Time whole processes that report on a site, compact and with --full: python report_speed.py portadown.ags"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from pypdf import PdfReader

RUNS = 3
CASES = (("compact.pdf",), ("full.pdf", "--full"), ("compact.docx",), ("compact.html",))


def seconds(site, path, flags):
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "viz", "report", site, "-o", path, *flags], check=True, capture_output=True)
    return time.perf_counter() - start


def main(site):
    times = {name: [] for name, *_ in CASES}
    with tempfile.TemporaryDirectory() as folder:
        # In turn, so that a busy spell slows every case alike.
        for _ in range(RUNS):
            for name, *flags in CASES:
                times[name].append(seconds(site, Path(folder, name), flags))
        for name, taken in times.items():
            pages = f", {len(PdfReader(Path(folder, name)).pages)} pages" if name.endswith(".pdf") else ""
            print(f"{name}: {statistics.median(taken):.1f} s{pages}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
