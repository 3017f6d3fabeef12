# SPDX-License-Identifier: GPL-2.0-only
"""EDIDs for the board's ROMs: the datasheets' appendices, and others built from figures."""

from .socket import EW03, HW01, XTN04, ZAN01

APPENDIX = {
    HW01: bytes.fromhex(
        "00ffffffffffff0006af9d140000000001130103902615780a7d45ab4f38a624"
        "12505400000001010101010101010101010101010101a03780b4703832406c30"
        "aa007dd61000001aa03780b4703832406c30aa007dd61000001a000000fe0058"
        "3931394e80423137334857310000000000000000000000000002010a20200026"
    ),
    EW03: bytes.fromhex(
        "00ffffffffffff0006af14320000000001100103801a10780a87fe94574f8c27"
        "27505400000001010101010101010101010101010101901a0070502010301520"
        "440005a310000018000000000000000000000000000000000000000000fe004a"
        "463239380442313231455733000000fe002b3a4650708face201010a202000be"
    ),
    XTN04: bytes.fromhex(
        "00ffffffffffff0006af5c400000000000170104901a0e780299859555569228"
        "22505400000001010101010101010101010101010101701c56a2500019303020"
        "360000901000001a201756bc500019303020360000901000001a000000fe0030"
        "4d4d574e804231313658544e0000000000004102970010000001010a20200003"
    ),
    ZAN01: bytes.fromhex(
        "00ffffffffffff0006af9b1400000000001b0104b5261578022425a85036b626"
        "0e50540000000101010101010101010101010101010166d000a0f0703e803020"
        "35007ed61000001866d000a0f0709584302035007ed610000018000000000000"
        "00000000000000000000000000000002001430ff123cc83e327dc8202020004e"
    ),
}

LVDS_6_BIT, LVDS_8_BIT, EDP_6_BIT, EDP_8_BIT = 0x90, 0xA0, 0x95, 0xA5
Axis = tuple[int, int, int, int]


def timing(khz: int, h: Axis, v: Axis, mm: tuple[int, int] = (256, 144), flags: int = 0x18) -> bytes:
    """A detailed timing. Each axis is its active size, front porch, sync width and total."""
    (ha, hf, hs, ht), (va, vf, vs, vt) = h, v
    hb, vb = ht - ha, vt - va
    fields = [
        *(khz // 10, khz // 10 >> 8, ha, hb, ha >> 8 << 4 | hb >> 8, va, vb, va >> 8 << 4 | vb >> 8),
        *(hf, hs, (vf & 15) << 4 | vs & 15, hf >> 8 << 6 | hs >> 8 << 4 | vf >> 4 << 2 | vs >> 4),
        *(mm[0], mm[1], mm[0] >> 8 << 4 | mm[1] >> 8, 0, 0, flags),
    ]
    return bytes(field & 0xFF for field in fields)


def text(string: bytes) -> bytes:
    return b"\0\0\0\xfe\0" + (string + b"\n").ljust(13)[:13]


def sealed(block: bytes) -> bytes:
    """A block of 128 bytes, with its checksum put right."""
    body = block[:127].ljust(127, b"\0")
    return body + bytes([-sum(body) & 0xFF])


def build(
    product: int,
    *descriptors: bytes,
    vendor: str = "AUO",
    interface: int = LVDS_6_BIT,
    cm: tuple[int, int] = (26, 14),
) -> bytes:
    letters = sum((ord(letter) - ord("@")) << 5 * (2 - i) for i, letter in enumerate(vendor))
    head = b"\0" + b"\xff" * 6 + b"\0" + letters.to_bytes(2, "big") + product.to_bytes(2, "little")
    head = (head + bytes([0, 0, 0, 0, 0, 20, 1, 4, interface, *cm, 120, 2])).ljust(38, b"\0")
    return sealed(head + b"\x01" * 16 + b"".join(descriptors))


def with_extensions(base: bytes, count: int) -> bytes:
    return sealed(base[:126] + bytes([count]))


MAKER = text(b"AUO")
HD = timing(69300, (1366, 48, 32, 1456), (768, 3, 6, 793))
FHD = timing(140000, (1920, 48, 32, 2100), (1080, 3, 5, 1112), (344, 193))

FIELD = {
    EW03: build(
        0x3214,
        timing(68900, (1280, 21, 32, 1408), (800, 4, 4, 816), (261, 163)),
        MAKER,
        text(b"B121EW03 V2 "),
    ),
    XTN04: build(0x405C, HD, MAKER, text(b"B116XTN04.0 ")),
}

# Other panels that share a listed model's product code
EDP_TWIN_OF_XTN04 = build(0x405C, HD, MAKER, text(b"B116XAK01.0 "), interface=EDP_6_BIT)
LVDS_TWIN_OF_XTN04 = build(0x405C, HD, MAKER, text(b"B116XAN04.0 "))
EDP_TWIN_OF_HW01 = build(
    0x149D, timing(285400, (1920, 48, 32, 2080), (1080, 3, 5, 1142)), interface=EDP_8_BIT
)

SYNC_PAST_TOTAL = build(
    0x20EC,
    timing(69300, (1366, 48, 32, 1433), (768, 3, 4, 806), (344, 193)),
    MAKER,
    text(b"B156XW02 V0 "),
)
UNLISTED = build(0x1234, HD, MAKER, text(b"B116XW03 V0"))
