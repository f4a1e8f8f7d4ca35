"""Run benchmarks, each in a process of its own, and write their sections of docs/benchmarks.md."""

import argparse
import os
import re
import subprocess
import sys
from pathlib import Path

PAGE = Path(__file__).resolve().parents[2] / "docs" / "benchmarks.md"
SECTION = re.compile(r"<!-- (\w+) -->\n(.*?)(?=<!-- |\Z)", re.DOTALL)
# These take from ten minutes to over half an hour, and run only when named.
LONG = ("seeds", "sizing")


def publish(name, environment):
    print(f"Running {name}", file=sys.stderr)
    command = [sys.executable, "-m", f"tests.benchmarks.{name}"]
    text = subprocess.check_output(command, env=environment, text=True).strip()
    print(text, end="\n\n")

    def replaced(section):
        return f"<!-- {name} -->\n{text}\n\n" if section[1] == name else section[0]

    PAGE.write_text(SECTION.sub(replaced, PAGE.read_text()).rstrip() + "\n")


if __name__ == "__main__":
    known = [name for name, _ in SECTION.findall(PAGE.read_text())]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=Path, help="the folder that holds factory* and wtsds-*")
    parser.add_argument(
        "names", nargs="*", help=f"of {', '.join(known)}; by default, all but {', '.join(LONG)}"
    )
    options = parser.parse_args()
    if unknown := set(options.names) - set(known):
        parser.error(f"no such benchmark: {', '.join(sorted(unknown))}")
    if options.cases and not options.cases.is_dir():
        parser.error(f"{options.cases} is not a folder")
    for name in options.names or [name for name in known if name not in LONG]:
        publish(name, os.environ | {"BENCH_CASES": str(options.cases or "")})
