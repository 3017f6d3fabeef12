# SPDX-License-Identifier: GPL-2.0-only
"""The demo, and with it libdrm's modetest as the client."""

import re
from xml.etree import ElementTree

import pytest

from board import demo
from board.socket import LISTED
from support import DATASHEET_MODES, assert_clean


@pytest.mark.parametrize("model", LISTED)
def test_modetest_lists_and_lights_the_panel(model, tmp_path, capsys):
    panel = demo.light(model)
    assert demo.show(panel, tmp_path)
    assert_clean(panel)

    printed, mode = capsys.readouterr().out, DATASHEET_MODES[model][0]
    name = f"{mode.hdisplay}x{mode.vdisplay}"
    assert re.search(r"connected\t(LVDS|eDP)-1", printed)
    assert re.search(rf"#0 {name} .* {mode.clock} flags.*preferred", printed)
    assert f"setting mode {name}" in printed and "0 of " in printed
    assert len(panel.times("video")) == 1 and panel.times("request_on") == []

    drawn = {path.get("id") for path in ElementTree.parse(tmp_path / f"{model}.svg").iter()}
    assert drawn >= {"vdd", "video", "light"}
    changes = re.findall(r"^[01][a-z]$", (tmp_path / f"{model}.vcd").read_text(), re.MULTILINE)
    trace = panel.trace.with_light()
    assert len(changes) == len(trace.wired) + len(trace.edges)
