# SPDX-License-Identifier: GPL-2.0-only
"""Run a kernel tree's checkpatch."""

from pathlib import Path

from .cache import locked, run
from .source import Source


def complaints(source: Source, *arguments: str | Path) -> str:
    script = source.path / "scripts/checkpatch.pl"
    options = [f"--root={source.path}", "--strict", "--terse", "--no-summary", "-q"]
    # Outside any git repository it learns the tree's CamelCase names, and keeps them here.
    with locked(f"checkpatch/{source.key}") as folder:
        return run(script, *options, *arguments, cwd=folder)
