# SPDX-License-Identifier: GPL-2.0-only
"""Make the patch series for drm/panel from the project's own sources."""
