"""Turn the JSON that compare.py wrote into the manual's tables.

report.py PEERS.json
"""

from __future__ import annotations

import argparse
import json
import statistics
from pathlib import Path
from typing import Any


def print_table(rows: dict[str, Any]) -> None:
    leads = {job: min(row["peers"].values()) / row["ours"] for job, row in rows.items()}
    print("| Job | Ours, ms | Fastest peer | Its ms | Lead | Time of a copy |")
    print("|---|--:|---|--:|--:|--:|")
    for job, row in rows.items():
        peer = min(row["peers"], key=row["peers"].get)
        times = f"{row['ours'] * 1e3:,.0f} | {peer} | {row['peers'][peer] * 1e3:,.0f}"
        print(f"| {job} | {times} | {leads[job]:.1f}x | {row['ours'] / row['copy']:,.1f}x |")
    print(f"| Geometric mean | | | | {statistics.geometric_mean(leads.values()):.1f}x | |\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peers", type=Path)
    rows = json.loads(parser.parse_args().peers.read_text())
    scoring = {job: rows.pop(job) for job in list(rows) if job.startswith("score-")}
    for table in filter(None, (rows, scoring)):
        print_table(table)


if __name__ == "__main__":
    main()
