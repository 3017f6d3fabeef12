# SPDX-License-Identifier: GPL-2.0-only
"""Mainline's own bridge drivers in front of the panel."""

from board import edids
from board.devicetree import EVEN, ODD
from board.socket import EW03, GENERIC, HW01, XTN04, Socket
from support import DATASHEET_MODES, NHSYNC, assert_clean, on_board

CYCLES = "describe; kms on 100 off on 100 off 100 on off"
FORMAT, LANES = 0x18, 0x1A
DE_LOW, HS_LOW, VS_LOW, ONE_LINK, A_24_BIT, B_24_BIT = (1 << bit for bit in range(7, 1, -1))
SWAP = 1 << 6


def bridged(model, **wiring):
    script = f'{CYCLES}; echo "registers: $(cat /sys/devices/platform/i2c-$SOCKET/registers)"'
    return Socket(model, script, host="sn65dsi84", **wiring)


def timing(registers, links):
    """The active size, front porch, sync width and back porch of each axis."""

    def word(address):
        return int.from_bytes(registers[address : address + 2], "little")

    h = [links * figure for figure in (registers[0x38], word(0x2C), registers[0x34])]
    return word(0x20), *h, word(0x24), registers[0x3A], word(0x30), registers[0x36]


def porches(m):
    return tuple(b - a for axis in (m[1:5], m[5:9]) for a, b in zip((0, *axis), axis, strict=False))


@on_board(
    {
        XTN04: (bridged(XTN04), 1, 0),
        EW03: (bridged(EW03, backlight="gpio"), 1, 0),
        HW01: (bridged(HW01), 2, 0),
        "swapped": (bridged(HW01, ports=(EVEN, ODD)), 2, SWAP),
    },
    "links",
    "swap",
)
def test_the_sn65dsi84_is_set_up_as_the_datasheet_asks(panel, links, swap):
    registers = bytes.fromhex(panel.value("registers"))
    mode = DATASHEET_MODES[panel.socket.model][0]
    expected = VS_LOW | HS_LOW * bool(mode.flags & NHSYNC) | ONE_LINK * (links == 1)
    assert registers[FORMAT] & 0xFC == expected
    assert registers[LANES] & SWAP == swap
    assert timing(registers, links) == porches(mode)
    # The LVDS clock's range, in steps of 25 MHz from 12.5
    assert registers[0x0A] >> 1 & 7 == (mode.clock // links - 12500) // 25000
    assert_clean(panel, lit=3)
    assert len(panel.measured("video gap with VDD held")) == 1
    assert panel.log == []


@on_board(
    {
        "wide-blanking": (bridged(XTN04, properties="auo,pixel-clock-hz = <80000000>;"), 1),
        "dual": (bridged(HW01, properties="auo,pixel-clock-hz = <148500000>;"), 2),
        "mended": (bridged(GENERIC, edid=edids.SYNC_PAST_TOTAL), 1),
    },
    "links",
)
def test_a_made_up_timing_fits_the_sn65dsi84s_registers(panel, links):
    assert timing(bytes.fromhex(panel.value("registers")), links) == porches(panel.modes[0])
    assert_clean(panel, lit=3)


@on_board(bridged(GENERIC, edid=edids.UNLISTED, properties='data-mapping = "vesa-24";'))
def test_the_sn65dsi84_follows_data_mapping(panel):
    assert bytes.fromhex(panel.value("registers"))[FORMAT] & 0x0F == A_24_BIT


@on_board({m: Socket(m, CYCLES, host="lvds-codec") for m in (XTN04, EW03)})
def test_lvds_codec(panel):
    assert panel.modes == DATASHEET_MODES[panel.socket.model]
    assert_clean(panel, lit=3)
    assert panel.log == []
