# SPDX-License-Identifier: GPL-2.0-only
"""Judge a panel's power sequence and wiring against the datasheets."""


class InputError(Exception):
    """A user's file cannot be used; the message names the cause and the remedy."""
