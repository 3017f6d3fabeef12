# SPDX-License-Identifier: GPL-2.0-only
"""Measure the driver beside mainline's, in one run on the emulated board."""

import sys
from pathlib import Path

from auopanel.appendix import APPENDIX
from kernels import build, modules, source
from kernels.cache import BuildError, run, say

from . import image, peers
from .machine import Board, boot
from .result import SPLAT, BoardError
from .socket import XTN04, ZAN01, Socket

# The first cycle gives insmod to light, and lets lockdep learn its chains. The pauses
# outlast every driver's hold and off time.
SCRIPT = "kms on 100 off 5000 on 100 off on 100 off 5000"

CONTENDERS = (
    peers.TUNED_PANEL_LVDS,
    peers.PANEL_SIMPLE,
    peers.Contender("ours, B116XTN04.0", modules.DRIVER, Socket(XTN04, extra_pins=False)),
    peers.PANEL_EDP,
    peers.Contender(
        "ours, B173ZAN01.4", modules.DRIVER, Socket(ZAN01, extra_pins=False, edid=APPENDIX[ZAN01])
    ),
)


def _speed(contender: peers.Contender) -> str:
    say(f"Measuring {contender.title}")
    board = Board(load=f"load {contender.module}", may_warn=True)
    result = boot([contender.running(SCRIPT)], board)
    (panel,) = result.panels
    first, cold, switch = panel.times("light")
    asked = panel.times("request_on")
    figures = (
        cold - asked[1],
        switch - asked[2],
        panel.times("vdd", 0)[-1] - panel.times("request_off")[-1],
        first - result.mark("load"),
    )
    warned = ", a WARN" * bool(SPLAT.search(result.console))
    columns = "".join(f"{ms:8.1f}" for ms in figures)
    return f"{contender.title:<30}{columns}  {len(panel.broken)}{warned}"


def _bytes(module: Path) -> int:
    """Text, data and bss: what the module takes of the kernel's memory."""
    return int(run("aarch64-linux-gnu-size", module).splitlines()[1].split()[3])


def _size(title: str, kernel: build.Kernel, ours: Path) -> str:
    folder = kernel.path / "drivers/gpu/drm/panel"
    simple, edp = _bytes(folder / "panel-simple.ko"), _bytes(folder / "panel-edp.ko")
    size = _bytes(ours / f"{modules.DRIVER}.ko")
    return f"{title:<30}{size:8}{simple:14}{edp:11}{size / (simple + edp):8.1%}"


def _size_with(title: str, fragment: str) -> str:
    # Only modules are built, so modpost cannot link them.
    unlinked = "KBUILD_MODPOST_WARN=1", "modules"
    config = build.fragments("base", "board", "dp", fragment)
    kernel = build.build(source.chosen(), config, *unlinked)
    return _size(title, kernel, modules.build(kernel, *unlinked))


def main() -> int:
    try:
        checked = build.board_kernel(source.chosen())
        speeds = [_speed(contender) for contender in CONTENDERS]
        sizes = [
            _size_with("-Os, no debugfs or tracing", "small"),
            _size_with("-O2, debugfs and tracing", "features"),
            _size("with KASAN, lockdep and KUnit", checked, image.built_modules(checked)),
        ]
    except (BuildError, BoardError) as error:
        say(str(error))
        return 1
    print(f"Linux {checked.source.release}, emulated board\n")
    print(f"{'milliseconds':<30}    cold  switch     off  insmod  rules broken", *speeds, sep="\n")
    print(f"\n{'bytes':<30}    ours  panel-simple  panel-edp   share", *sizes, sep="\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())
