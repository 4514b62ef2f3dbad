"""Prints the figures of a directory that bench/central filled, and its problems by cause."""

import collections
import csv
import json
import pathlib
import re
import sys

KB = 1024
MB = 1024 * KB
SIZES = [
    ("under 100 KB", 100 * KB),
    ("to 300 KB", 300 * KB),
    ("to 1 MB", MB),
    ("to 3 MB", 3 * MB),
    ("over 3 MB", float("inf")),
]
REPOSITORY = pathlib.Path.home() / ".m2" / "repository"


def read(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def size_of(coordinate):
    group, artifact, version = coordinate.split(":")
    jar = REPOSITORY.joinpath(*group.split("."), artifact, version, f"{artifact}-{version}.jar")
    return jar.stat().st_size if jar.exists() else 0


def load(out):
    """The rows of the summary, each with its size, its CPU seconds and its report's tail."""
    rows = {row["jar"]: row for row in read(out / "summary.csv")}
    before = 0
    for usage in read(out / "usage.csv"):
        row = rows[usage["jar"]]
        row["cpu"] = (int(usage["cpu_ms"]) - before) / 1000
        before = int(usage["cpu_ms"])
    for row in rows.values():
        row.setdefault("cpu", 0)
        row["size"] = size_of(row["jar"])
        if row["status"] == "ok":
            path = out / row["report"]
            report = json.loads(path.read_text())
            row["report_size"] = path.stat().st_size
            row["stats"] = report["stats"]
            row["flaws"] = report["problems"]
            row["limited"] = sum("limit" in site["routes"] for site in report["sites"])
    return list(rows.values())


def total(rows, column):
    return sum(float(row.get(column) or 0) for row in rows)


def print_sizes(rows):
    print(f"{'size':14}{'jars':>6}{'MB':>8}{'methods':>10}{'CPU s':>8}{'s/jar':>8}")
    groups = collections.defaultdict(list)
    for row in rows:
        groups[next(name for name, limit in SIZES if row["size"] < limit)].append(row)
    for name, group in [(name, groups[name]) for name, _ in SIZES] + [("all", rows)]:
        cpu = total(group, "cpu")
        print(
            f"{name:14}{len(group):6}{total(group, 'size') / MB:8.1f}"
            f"{total(group, 'methods'):10.0f}{cpu:8.0f}{cpu / max(1, len(group)):8.1f}"
        )


def print_totals(rows, last):
    middle = len(rows) // 2
    print(f"median size {sorted(row['size'] for row in rows)[middle] / KB:.0f} KB")
    print(f"median CPU {sorted(row['cpu'] for row in rows)[middle]:.1f} s")
    for column in ("sites", "frame", "caller", "global", "limited", "captures", "problems"):
        print(f"{column} {total(rows, column):.0f}")
    for count in ("methodsAnalyzed", "methodsReused"):
        print(count, sum(row["stats"][count] for row in rows if "stats" in row))
    print(f"reports {total(rows, 'report_size') / MB:.0f} MB")
    print(f"cache {int(last['cache_kb']) / KB:.0f} MB")
    print(f"peak resident memory {int(last['peak_kb']) / KB:.0f} MB")


def print_slowest(rows):
    for row in sorted(rows, key=lambda row: -row["cpu"])[:10]:
        print(f"{row['cpu']:6.1f} s {row['methods']:>7} methods  {row['jar']}")


def print_causes(rows):
    causes = collections.defaultdict(collections.Counter)
    for row in rows:
        for flaw in row.get("flaws", []):
            causes[re.sub(r"\S*[/#.]\S+|\d+", "_", flaw["message"])][row["jar"]] += 1
    for cause, jars in sorted(causes.items()):
        print(f"{sum(jars.values())} problems: {cause}")
        for jar, count in jars.most_common():
            print(f"  {count:5} {jar}")
    for row in rows:
        if row["note"]:
            print(f"{row['status']}: {row['jar']}: {row['note']}")


def main(out):
    rows = load(out)
    print_sizes(rows)
    print_totals(rows, read(out / "usage.csv")[-1])
    print_slowest(rows)
    print_causes(rows)


main(pathlib.Path(sys.argv[1]))
