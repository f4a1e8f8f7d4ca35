"""Many seeds on every core, or one seed step by step."""

import argparse
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from tests.faults.simulation import simulate
from tests.faults.timeline import Thread


def attempt(seed):
    try:
        return simulate(seed)
    except Exception as error:
        print(f"seed {seed}: {error!r}", file=sys.stderr)
        return Counter({"failed seeds": 1})
    finally:
        Thread.end_all()


def run_seeds(count, first=0):
    with ProcessPoolExecutor() as pool:
        return sum(pool.map(attempt, range(first, first + count), chunksize=50), Counter())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10_000)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--seed", type=int)
    options = parser.parse_args()
    if options.seed is None:
        met = run_seeds(options.seeds, options.first)
    else:
        met = simulate(options.seed, tell=print)
    for name, count in sorted(met.items()):
        print(f"{count:10,} {name}")
    sys.exit(bool(met["failed seeds"]))
