# SPDX-License-Identifier: GPL-2.0-only
"""What each patch changes in a kernel tree."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from kernels import modules
from kernels.cache import PROJECT, BuildError
from kernels.schema import BINDING

PANELS = "drivers/gpu/drm/panel"
BINDING_THERE = f"Documentation/devicetree/bindings/display/panel/{BINDING.name}"
DOCS = "Documentation/gpu/panel-auo-notebook"
PAGES = ("panels", "driver")
# The kernel's files that the series edits
EDITED = (
    *("MAINTAINERS", "Documentation/gpu/drivers.rst"),
    *(f"{PANELS}/Kconfig", f"{PANELS}/Makefile", f"{PANELS}/panel-edp.c"),
)
SYMBOL = "DRM_PANEL_AUO_NOTEBOOK"


@dataclass(frozen=True)
class Tree:
    root: Path
    sender: str

    def write(self, name: str, text: str) -> None:
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text)

    def copy(self, folder: str, *files: Path) -> None:
        for file in files:
            self.write(f"{folder}/{file.name}", file.read_text())

    def insert(self, name: str, entry: str, key: str, text: str) -> None:
        """Put text before the first entry whose key, the pattern's group, sorts after ours."""
        before = (self.root / name).read_text()
        entries = list(re.finditer(entry, before, re.MULTILINE))
        if any(found[1] == key for found in entries):
            raise BuildError(f"{name} has {key} already: use a tree without this series")
        at = next((found.start() for found in entries if found[1] > key), None)
        if at is None:
            raise BuildError(f"{name} has no place for {key}: its layout is not the expected one")
        self.write(name, before[:at] + text + before[at:])

    def add_config(self, symbol: str, rules: str) -> None:
        entries = re.split(r"^(?=config )", _read("auo-notebook/Kconfig"), flags=re.MULTILINE)
        (entry,) = (text for text in entries if text.startswith(f"config {symbol}\n"))
        self.insert(f"{PANELS}/Kconfig", r"^config (\w+)", symbol, entry.rstrip() + "\n\n")
        self.insert(f"{PANELS}/Makefile", r"^obj-\$\(CONFIG_(\w+)\)", symbol, rules)


def _read(name: str) -> str:
    return (PROJECT / name).read_text()


def _c_files(folder: str) -> list[Path]:
    return [path for path in modules.sources() if path.parent == PROJECT / folder and path.suffix]


def binding(tree: Tree) -> None:
    text = re.sub(
        r"(?<=^maintainers:\n).*", lambda _: f"  - {tree.sender}", BINDING.read_text(), flags=re.M
    )
    tree.write(BINDING_THERE, text)


def driver(tree: Tree) -> None:
    parts = [path for path in _c_files("auo-notebook") if path.name != "compat.h"]
    tree.copy(PANELS, PROJECT / "panel-auo-notebook.c")
    tree.copy(f"{PANELS}/auo-notebook", *parts)
    tree.add_config(SYMBOL, _read("Kbuild").split("# ----\n")[1])


def kunit(tree: Tree) -> None:
    tree.copy(f"{PANELS}/auo-notebook-tests", *_c_files("kunit"))
    tree.write(f"{PANELS}/auo-notebook-tests/Makefile", _read("kunit/Kbuild"))
    symbol = f"{SYMBOL}_KUNIT_TEST"
    tree.add_config(symbol, f"obj-$(CONFIG_{symbol}) += auo-notebook-tests/\n")


def documentation(tree: Tree) -> None:
    tree.copy(DOCS, *(PROJECT / f"Documentation/{page}.rst" for page in PAGES))
    title = "drm/panel AUO notebook panels"
    rule = "=" * len(title)
    tree.write(
        f"{DOCS}/index.rst",
        f".. SPDX-License-Identifier: GPL-2.0-only\n\n{rule}\n{title}\n{rule}\n\n.. toctree::\n\n"
        + "".join(f"   {page}\n" for page in PAGES),
    )
    name = "panel-auo-notebook/index"
    tree.insert("Documentation/gpu/drivers.rst", r"^   ([a-z]\S*)$", name, f"   {name}\n")


def maintainers(tree: Tree) -> None:
    title = "DRM DRIVER FOR AUO NOTEBOOK PANELS"
    files = (
        *(BINDING_THERE, f"{DOCS}/", f"{PANELS}/auo-notebook-tests/"),
        *(f"{PANELS}/auo-notebook/", f"{PANELS}/panel-auo-notebook.c"),
    )
    entry = f"{title}\nM:\t{tree.sender}\nS:\tMaintained\n" + "".join(f"F:\t{f}\n" for f in files)
    tree.insert("MAINTAINERS", r"^(DRM DRIVER FOR .*)", title, entry + "\n")


def panel_edp(tree: Tree) -> None:
    start = "\tEDP_PANEL_ENTRY('A', 'U', 'O', "
    entry = f'{start}0x149b, &delay_200_500_e50, "B173ZAN01.4"),\n'
    tree.insert(f"{PANELS}/panel-edp.c", rf"^{re.escape(start)}(0x\w+)", "0x149b", entry)


# Each has a commit message of its name in messages/.
PATCHES: tuple[Callable[[Tree], None], ...] = (
    *(binding, driver, kunit),
    *(documentation, maintainers, panel_edp),
)
