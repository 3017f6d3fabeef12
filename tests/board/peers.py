# SPDX-License-Identifier: GPL-2.0-only
"""Mainline's drivers on the same board, with the same three backlight signals to switch."""

from dataclasses import dataclass, replace

from auopanel.appendix import APPENDIX

from .socket import XTN04, ZAN01, Socket

PANEL_LVDS = """
    width-mm = <256>; height-mm = <144>; data-mapping = "jeida-18";
    panel-timing {
        clock-frequency = <72800000>; hactive = <1366>; vactive = <768>;
        hfront-porch = <48>; hsync-len = <32>; hback-porch = <82>;
        vfront-porch = <3>; vsync-len = <6>; vback-porch = <16>;
    };
"""


@dataclass(frozen=True)
class Contender:
    title: str
    module: str
    socket: Socket

    def running(self, script: str) -> Socket:
        return replace(self.socket, script=script)


def _peer(model: str, compatible: str, vdd: str = "", light_ms: int = 0) -> Socket:
    delays = f"post-pwm-on-delay-ms = <{light_ms}>; pwm-off-delay-ms = <{light_ms}>;"
    return Socket(
        model,
        compatible=compatible,
        backlight="usual",
        extra_pins=False,
        edid=APPENDIX[model] if model == ZAN01 else None,
        properties=PANEL_LVDS if compatible == "panel-lvds" else "",
        amendments=f"&%_vdd {{ {vdd} }}; &%_backlight {{ {delays} }};",
    )


PLAIN_PANEL_LVDS = Contender("panel-lvds, plain", "panel-lvds", _peer(XTN04, "panel-lvds"))

# The regulator supplies the ramp and the off time, and pwm-backlight the waits for the light.
TUNED_PANEL_LVDS = Contender(
    "panel-lvds, every delay tuned",
    "panel-lvds",
    _peer(XTN04, "panel-lvds", "startup-delay-us = <10000>; off-on-delay-us = <510000>;", 200),
)
# These two have delays of their own, and need only the ramp and the gap before LED_EN.
PANEL_SIMPLE = Contender(
    "panel-simple as auo,b116xw03",
    "panel-simple",
    _peer(XTN04, "auo,b116xw03", "startup-delay-us = <9000>; off-on-delay-us = <510000>;", 10),
)
PANEL_EDP = Contender("panel-edp as edp-panel", "panel-edp", _peer(ZAN01, "edp-panel", "", 10))
