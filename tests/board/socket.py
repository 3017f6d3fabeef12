# SPDX-License-Identifier: GPL-2.0-only
"""How one panel is wired, and what is done to it."""

from dataclasses import dataclass
from typing import Literal

from auopanel.datasheets import BY_COMPATIBLE, Datasheet

LISTED = ("b173hw01", "b121ew03", "b116xtn04", "b173zan01")
HW01, EW03, XTN04, ZAN01 = LISTED
GENERIC = "notebook-lvds"
CYCLE = "describe; kms on 100 off"


@dataclass(frozen=True)
class Socket:
    # The panel that is fitted, whose datasheet the trace is judged by
    model: str
    # Shell commands, with the functions of tests/guest/init: before any supplier
    # binds, and after the driver has been loaded
    script: str = CYCLE
    before: str = ""
    # What the device tree calls it, if not that
    compatible: str = ""
    # "split": the panel has VLED and LED_EN. "usual": pwm-backlight has them.
    # "pins": VLED and LED_EN, with no backlight device. B121EW03 has none of the two.
    backlight: Literal["split", "usual", "gpio", "dpcd", "faulty", "pins", "none"] = "split"
    # "gated": an always-on regulator, and a switch on enable-gpios
    vdd: Literal["fixed", "faulty", "always-on", "gated"] = "fixed"
    vdd_uv: int = 3_300_000
    vled_uv: int = 12_000_000
    # The ROM's contents; None for no DDC bus. "unnamed": on VDD, but with no edid-supply.
    edid: bytes | None = None
    edid_power: Literal["own", "faulty", "vdd", "unnamed", "always-on"] = "own"
    hpd: Literal["gpio", "host", "no-hpd", "unnamed"] = "gpio"
    aux_bus: bool = True
    extra_pins: bool = True
    # The label of each of the panel's ports; None for what the model needs
    ports: tuple[str, ...] | None = None
    host: Literal["direct", "sn65dsi84", "lvds-codec"] = "direct"
    lit_by_bootloader: bool = False
    # Source to add to the panel's node and after the whole tree, with % for the socket's name
    properties: str = ""
    amendments: str = ""
    without: tuple[str, ...] = ()

    @property
    def sheet(self) -> Datasheet:
        return BY_COMPATIBLE[f"auo,{self.model}"]

    @property
    def edp(self) -> bool:
        return self.model == ZAN01

    @property
    def on_aux(self) -> bool:
        return self.edp and self.aux_bus

    @property
    def led_pins(self) -> bool:
        return self.model != EW03 and self.backlight not in ("gpio", "none")

    @property
    def pins(self) -> tuple[str, ...]:
        others = {XTN04: ("dcr_en",), ZAN01: ("psr_en",)}.get(self.model, ())
        return ("self_test", *others) if self.extra_pins else ()

    @property
    def wired(self) -> frozenset[str]:
        """The signals that change on this socket's connector."""
        signals = {"vdd", "video", *self.pins}
        if self.led_pins:
            signals |= {"vled", "led_en"}
        if self.backlight not in ("pins", "none"):
            signals.add("pwm")
        if self.edp:
            signals |= {"hpd", "aux"}
        elif self.edid is not None and self.edid_power in ("own", "faulty"):
            signals.add("vedid")
        return frozenset(signals)

    @property
    def high_at_boot(self) -> frozenset[str]:
        if self.lit_by_bootloader:
            return self.wired - {"self_test", "aux"}
        return frozenset({"vdd"} if self.vdd == "always-on" else ())

    def device(self, name: str) -> str:
        return f"aux-dp-{name}" if self.on_aux else f"panel-{name}"
