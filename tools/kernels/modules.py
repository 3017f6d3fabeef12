# SPDX-License-Identifier: GPL-2.0-only
"""Build the project's modules in the cache, so that the checkout stays clean."""

import shutil
from pathlib import Path

from .build import Kernel
from .cache import PROJECT, digest, locked

SOURCES = ("Kbuild", "panel-auo-notebook.c", "auo-notebook/*", "kunit/*", "tests/rig/*")
DRIVER = "panel_auo_notebook"


def copy_sources(folder: Path) -> None:
    """Bring a copy of the modules' sources up to date, leaving unchanged files alone."""
    for source in (path for pattern in SOURCES for path in PROJECT.glob(pattern)):
        if source.name == "Kbuild" or source.suffix in (".c", ".h"):
            copy = folder / source.relative_to(PROJECT)
            if not copy.exists() or copy.read_bytes() != source.read_bytes():
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, copy)


def build(kernel: Kernel, *arguments: str) -> Path:
    """The folder in which Kbuild has run with these arguments. A warning fails it."""
    with locked(f"modules/{kernel.path.name}-{digest(str(PROJECT), *arguments)}") as folder:
        copy_sources(folder)
        kernel.make("-sk", f"M={folder}", "W=1", "KCFLAGS=-Werror", *arguments)
        return folder
