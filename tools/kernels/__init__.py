# SPDX-License-Identifier: GPL-2.0-only
"""Fetch, configure and build kernels, in a cache outside the checkout."""
