"""How long large site files and traces take to read, beside the bare parser of their format."""

import csv
import json
import tempfile
import time
import tomllib
from functools import partial
from pathlib import Path

import openpyxl

from auctioneer.inputs.traces.missions import read_trace
from auctioneer.inputs.traces.synthetic import Demand, generate_requests
from auctioneer.inputs.traces.writing import write_csv, write_trace
from common.files.site_file import load_site

ROWS, PLACES, TABLE_PLACES = 34_000, 5000, 1000


def csv_rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def write_linked_site(path, size):
    places = (f'{{ name = "p{n}", x = {n % 100}, y = {n // 100} }}' for n in range(size))
    pairs = [(n - step, n) for n in range(size) for step in (1, 100) if n >= step]
    links = (f'{{ from = "p{a}", to = "p{b}" }}' for a, b in pairs)
    path.write_text(f"[map]\nplaces = [{','.join(places)}]\nlinks = [{','.join(links)}]")
    return path


def site_cases(folder):
    linked = write_linked_site(folder / "linked.toml", PLACES)
    yield (
        f"Site, {PLACES:,} linked places",
        partial(load_site, linked),
        lambda: tomllib.loads(linked.read_text()),
    )
    numbers, table = range(TABLE_PLACES), folder / "square.csv"
    rows = ([f"p{a}", *(abs(a - b) * 1.5 for b in numbers)] for a in numbers)
    write_csv(table, ["", *(f"p{n}" for n in numbers)], rows)
    (folder / "square.toml").write_text('[map]\ndistances = "square.csv"')
    yield (
        f"Site, square table of {TABLE_PLACES:,} places",
        partial(load_site, folder / "square.toml"),
        partial(csv_rows, table),
    )


def trace_cases(folder):
    site = load_site(write_linked_site(folder / "small.toml", 200))
    demand = Demand(missions=ROWS, duration_s=864_000, start=1.78e9, notice_s=600)
    requests, name = generate_requests(site, demand, seed=0), f"Trace, {ROWS:,} rows"
    path = folder / "trace.csv"
    for form, zone in (("seconds", None), ("date-times", "Europe/Paris")):
        write_trace(path, requests, zone)
        yield f"{name}, CSV in {form}", partial(read_trace, path, site), partial(csv_rows, path)
    header, *rows = csv_rows(path)
    lines = [json.dumps(dict(zip(header, row, strict=True))) for row in rows]
    path.write_text("\n".join(lines))
    yield (
        f"{name}, JSON Lines",
        partial(read_trace, path, site),
        lambda: list(map(json.loads, lines)),
    )
    book, saved = openpyxl.Workbook(), folder / "trace.xlsx"
    for row in (header, *rows):
        book.active.append(row)
    book.save(saved)
    yield (
        f"{name}, xlsx",
        partial(read_trace, saved, site),
        lambda: list(openpyxl.load_workbook(saved, read_only=True).active.values),
    )


def cpu_s(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def main():
    print("## Reading files\n\nBeside the standard parser of each format, which checks nothing.\n")
    print("| Synthetic file | Read and checked, CPU s | Times the bare parser |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for cases in (site_cases, trace_cases):
            for name, read, parse in cases(Path(folder)):
                read_s = cpu_s(read)
                print(f"| {name} | {read_s:.2f} | {read_s / cpu_s(parse):.1f} |")


if __name__ == "__main__":
    main()
