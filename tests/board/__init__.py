# SPDX-License-Identifier: GPL-2.0-only
"""The emulated board: QEMU's arm64 virt machine, with any number of panel sockets."""
