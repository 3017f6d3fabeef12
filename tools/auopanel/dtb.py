# SPDX-License-Identifier: GPL-2.0-only
"""Check a board's pwm-backlight against its panel. The driver leaves that node alone."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import libfdt

from . import InputError
from .datasheets import BY_COMPATIBLE, Datasheet, Dimming

MAGIC = b"\xd0\x0d\xfe\xed"


@dataclass(frozen=True)
class Finding:
    panel: str
    ok: bool
    text: str


class _Tree:
    def __init__(self, data: bytes) -> None:
        self.fdt = libfdt.Fdt(data)

    def nodes(self, node: int = 0, path: str = "") -> Iterator[tuple[str, int]]:
        """Every enabled node below this one."""
        child = self.fdt.first_subnode(node, libfdt.QUIET_NOTFOUND)
        while child >= 0:
            if self.enabled(child):
                here = f"{path}/{self.fdt.get_name(child)}"
                yield here, child
                yield from self.nodes(child, here)
            child = self.fdt.next_subnode(child, libfdt.QUIET_NOTFOUND)

    def enabled(self, node: int) -> bool:
        return self.strings(node, "status")[0] in ("", "ok", "okay")

    def raw(self, node: int, name: str) -> bytes:
        value = self.fdt.getprop(node, name, libfdt.QUIET_NOTFOUND)
        return b"" if isinstance(value, int) else bytes(value)

    def strings(self, node: int, name: str) -> list[str]:
        return self.raw(node, name).decode(errors="replace").split("\0")

    def cells(self, node: int, name: str) -> list[int]:
        value = self.raw(node, name)
        return list(struct.unpack_from(f">{len(value) // 4}I", value))

    def target(self, node: int, name: str) -> int:
        phandle = (self.cells(node, name) or [0])[0]
        if phandle in (0, 0xFFFFFFFF):
            raise InputError(f"{name} is unresolved: give the board's DTB with overlays applied")
        return int(self.fdt.node_offset_by_phandle(phandle))


def _lowest_level(levels: list[int], steps: int) -> int:
    """The dimmest level that is lit, after pwm-backlight's interpolation. Index 0 is off."""
    lit = levels[1:]
    for low, high in pairwise(levels if steps > 1 else []):
        first = max(1, -(-steps // abs(high - low))) if low == 0 != high else 1
        lit.append(low + int((high - low) * min(first, steps) / steps))
    return min((level for level in lit if level), default=0)


def _check_dimming(tree: _Tree, backlight: int, limits: Dimming) -> Iterator[tuple[bool, str]]:
    provider = tree.target(backlight, "pwms")
    # With one cell, that is the period; with more, the channel comes first.
    index = 1 if tree.cells(provider, "#pwm-cells") == [1] else 2
    period_ns = (tree.cells(backlight, "pwms")[index:] or [0])[0]
    if not period_ns:
        yield False, "pwms has no period: give one in nanoseconds"
        return

    hz = 1e9 / period_ns
    ok = limits.min_hz <= hz <= limits.max_hz
    remedy = f": use a period of {10**9 // limits.max_hz} to {10**9 // limits.min_hz} ns in pwms"
    yield ok, f"PWM at {hz:.6g} Hz, limit {limits.min_hz} to {limits.max_hz}" + remedy * (not ok)

    floor = limits.lowest_duty_percent(hz)
    levels = tree.cells(backlight, "brightness-levels")
    lowest = _lowest_level(levels, (tree.cells(backlight, "num-interpolated-steps") or [0])[0])
    if not lowest:
        yield False, f"no brightness-levels that light, or defaults below {floor} % duty: add some"
        return

    ok = 100 * lowest >= floor * max(levels)
    remedy = f": start brightness-levels at {-(-floor * max(levels) // 100)}, with no 0 to "
    remedy += "interpolate from"
    duty = 100 * lowest / max(levels)
    yield ok, f"lowest brightness at {duty:.3g} % duty, limit {floor}" + remedy * (not ok)


def _check_panel(tree: _Tree, panel: int, sheet: Datasheet) -> Iterator[tuple[bool, str]]:
    if not tree.raw(panel, "backlight"):
        yield True, "no backlight to check"
        return
    backlight = tree.target(panel, "backlight")
    if not tree.enabled(backlight):
        yield False, 'its backlight is disabled, so probe will wait for ever: set status = "okay"'
    elif "pwm-backlight" not in tree.strings(backlight, "compatible"):
        yield True, "its backlight is no pwm-backlight: not checked"
    elif not sheet.dimming:
        yield True, "PWM limits are the inverter's: not checked"
    else:
        yield from _check_dimming(tree, backlight, sheet.dimming)


def check(data: bytes) -> list[Finding]:
    if not data.startswith(MAGIC):
        raise InputError("this is no DTB: compile it with dtc, or copy /sys/firmware/fdt")
    if len(data) < 40 or len(data) < struct.unpack_from(">I", data, 4)[0]:
        raise InputError("the DTB is cut short: copy it again")
    try:
        tree = _Tree(data)
        # A walk of the subnodes would take damage for their end.
        offset = depth = 0
        while depth >= 0:
            offset, depth = tree.fdt.next_node(offset, depth)
            libfdt.check_err(offset)
        findings = [
            Finding(f"{path} ({BY_COMPATIBLE[compatible].name})", ok, text)
            for path, node in tree.nodes()
            for compatible in tree.strings(node, "compatible")
            if compatible in BY_COMPATIBLE
            for ok, text in _check_panel(tree, node, BY_COMPATIBLE[compatible])
        ]
    except libfdt.FdtException as error:
        raise InputError(f"the DTB is damaged ({error}): compile it again") from None
    if not findings:
        raise InputError(f"no enabled node is compatible with {', '.join(BY_COMPATIBLE)}")
    return findings
