# SPDX-License-Identifier: GPL-2.0-only
project = "panel-auo-notebook"
highlight_language = "none"
html_show_copyright = False
