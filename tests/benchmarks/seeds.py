"""The fault simulator at length."""

from tests.faults.run import run_seeds

SEEDS = 50_000


def section(met):
    crashes = sum(count for name, count in met.items() if "crash" in name or "kill" in name)
    messages = sum(count for name, count in met.items() if name.endswith(" message"))
    return (
        f"## Simulated faults\n\nOf {SEEDS:,} seeds of the [fault simulator](guarantees.md#proof), "
        f"{met['failed seeds']} break a guarantee. Together they hold {met['note: requested']:,} "
        f"missions, {met['note: crossed']:,} crossings of shared ways, {met['note: confirmed']:,} "
        f"hand-overs, {met['note: paused']:,} pauses, {crashes:,} crashes, {met['partition']:,} "
        f"partitions and {messages:,} messages lost, repeated, delayed or reordered."
    )


if __name__ == "__main__":
    print(section(run_seeds(SEEDS)))
