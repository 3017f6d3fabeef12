# SPDX-License-Identifier: GPL-2.0-only
"""auo-panel dtb"""

import pytest

from board.socket import EW03, HW01, XTN04, ZAN01
from kernels.cache import run
from support import auo_panel

GOOD = "brightness-levels = <0 5 100>;"


def tree(folder, model, pwms="0 1000000 0", levels=GOOD, cells=3, panel=""):
    (folder / "board.dts").write_text(f"""/dts-v1/; / {{
        pwm: pwm {{ #pwm-cells = <{cells}>; }};
        light: backlight {{ compatible = "pwm-backlight"; pwms = <&pwm {pwms}>; {levels} }};
        bus {{ panel {{ compatible = "auo,{model}"; backlight = <&light>; {panel} }}; }};
    }};""")
    run("dtc", "-q", "-o", folder / "board.dtb", folder / "board.dts")
    return folder / "board.dtb"


@pytest.mark.parametrize(
    "model, hz, ok",
    [
        *((HW01, 199, False), (HW01, 200, True), (HW01, 1000, True), (HW01, 1001, False)),
        *((XTN04, 179, False), (XTN04, 181, True), (XTN04, 10_000, True), (XTN04, 20_000, False)),
        *((ZAN01, 199, False), (ZAN01, 10_000, True), (ZAN01, 10_100, False)),
        (EW03, 50_000, True),
    ],
)
def test_frequency(tmp_path, model, hz, ok):
    done = auo_panel("dtb", tree(tmp_path, model, f"0 {round(1e9 / hz)} 0"))
    assert done.returncode == (not ok)
    assert ("use a period of" in done.stdout) == (not ok)


@pytest.mark.parametrize(
    "model, hz, levels, steps, shown, ok",
    [
        (HW01, 500, "0 5 100", 0, "at 5 %", True),
        (HW01, 500, "0 12 255", 0, "at 4.71 % duty, limit 5: start brightness-levels at 13", False),
        # Index 0 is off, whatever its level.
        (HW01, 500, "1 10 100", 0, "at 10 %", True),
        (HW01, 500, "100 50 2", 0, "at 2 %", False),
        (HW01, 500, "0 100", 100, "at 1 %", False),
        (HW01, 500, "0 100", 1000, "at 1 %", False),
        (HW01, 500, "0 100", 20, "at 5 %", True),
        (HW01, 500, "4 100", 96, "at 5 %", True),
        (XTN04, 4000, "0 1 100", 0, "at 1 % duty, limit 1", True),
        (XTN04, 5000, "0 1 100", 0, "at 1 % duty, limit 5", False),
    ],
)
def test_lowest_brightness(tmp_path, model, hz, levels, steps, shown, ok):
    properties = f"brightness-levels = <{levels}>; num-interpolated-steps = <{steps}>;"
    done = auo_panel("dtb", tree(tmp_path, model, f"0 {10**9 // hz} 0", properties))
    assert shown in done.stdout
    assert done.returncode == (not ok)


@pytest.mark.parametrize(
    "options, status, text",
    [
        ({"levels": ""}, 1, "no brightness-levels"),
        ({"pwms": "1000000", "cells": 1}, 0, "PWM at 1000 Hz"),
        ({"pwms": "0 0 0"}, 1, "no period"),
        ({"levels": 'status = "disabled";'}, 1, "backlight is disabled"),
        ({"panel": 'status = "disabled";'}, 2, "no enabled node"),
    ],
)
def test_odd_trees(tmp_path, options, status, text):
    done = auo_panel("dtb", tree(tmp_path, HW01, **options))
    assert done.returncode == status and text in done.stdout + done.stderr


@pytest.mark.parametrize(
    "damage, text",
    [
        (lambda dtb: b"/dts-v1/;", "no DTB"),
        (lambda dtb: dtb[:100], "cut short"),
        (lambda dtb: dtb[:64] + b"\xff" * (len(dtb) - 64), "damaged"),
    ],
)
def test_bad_files_get_one_line(tmp_path, damage, text):
    dtb = tree(tmp_path, HW01)
    dtb.write_bytes(damage(dtb.read_bytes()))
    done = auo_panel("dtb", dtb)
    assert done.returncode == 2 and text in done.stderr and done.stderr.count("\n") == 1
