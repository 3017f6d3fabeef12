# SPDX-License-Identifier: GPL-2.0-only
"""Light panels on the emulated board with modetest, and show what their connectors saw."""

import argparse
import sys
from pathlib import Path

from auopanel import report
from auopanel.appendix import APPENDIX
from kernels.cache import BuildError, say

from . import image
from .machine import Board, boot
from .result import BoardError, Panel
from .socket import EW03, LISTED, ZAN01, Socket

# modetest holds the mode until its input ends. The CRTC outlives it, so kms turns that off.
SCRIPT = """
find_card
section connector
modetest -M rig -c
section modeset
sleep 2 | modetest -M rig -s {connector}:#0 -F plain
kms off 400
"""


def socket(model: str) -> Socket:
    """A panel with all that it has wired."""
    connector = "eDP-1" if model == ZAN01 else "LVDS-1"
    script = SCRIPT.format(connector=connector)
    return Socket(
        model, script, edid=APPENDIX[model], backlight="gpio" if model == EW03 else "split"
    )


def light(model: str) -> Panel:
    return boot([socket(model)], Board(programs=("modetest",))).panels[0]


def show(panel: Panel, folder: Path) -> bool:
    """Print one panel's part of the demo, and return whether all went well."""
    name, lit = panel.socket.sheet.name, bool(panel.times("light"))
    print(f"\n=== {name} (auo,{panel.socket.model}): {'lit' if lit else 'DARK'} ===")
    print(panel.section("connector").partition("  props:")[0] + panel.section("modeset"))
    title = f"{name} on the emulated board"
    return (
        not report.publish(panel.socket.sheet, panel.trace, title, folder / panel.socket.model)
        and lit
    )


def main() -> int:
    parser = argparse.ArgumentParser(prog="make demo", description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("out"))
    parser.add_argument("panels", nargs="*")
    options = parser.parse_args()
    models = [name.removeprefix("auo,").lower() for name in options.panels] or list(LISTED)
    if unknown := set(models) - set(LISTED):
        say(f"No such panel: {', '.join(unknown)}. PANEL may be {', '.join(LISTED)}.")
        return 2

    try:
        say("Building the kernel, the driver and the emulated hardware, unless they are cached")
        image.default()
        good = 0
        for model in models:
            say(f"Booting the emulated board with {model}")
            good += show(light(model), options.out)
    except (BuildError, BoardError) as error:
        say(str(error))
        return 1
    print(f"\n{good} of {len(models)} panels lit with no rule broken, on emulated hardware.")
    return int(good < len(models))


if __name__ == "__main__":
    sys.exit(main())
