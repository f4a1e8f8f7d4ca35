"""The synthetic cases in tests/cases, and the outside auditor."""

import subprocess
import sys
from pathlib import Path

from auctioneer.inputs.traces.missions import read_trace
from auctioneer.inputs.traces.options import DEFAULT_OPTIONS
from common.files.site_file import load_site

CASES = Path(__file__).resolve().parents[1] / "cases"


def load(trace, site="site.toml"):
    """The site, by its path from the trace's folder, and the trace's missions."""
    site = load_site(trace.parent / site)
    return site, read_trace(trace, site, DEFAULT_OPTIONS).missions


def audit(shared_cases, *files):
    tool = shared_cases.parent / "tools" / "audit.py"
    result = subprocess.run([sys.executable, tool, *files], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
