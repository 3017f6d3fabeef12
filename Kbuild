# SPDX-License-Identifier: GPL-2.0-only

# The lines between the two rules also go into the kernel's Makefile, by "make upstream".
CONFIG_DRM_PANEL_AUO_NOTEBOOK ?= m

# ----
obj-$(CONFIG_DRM_PANEL_AUO_NOTEBOOK) += panel_auo_notebook.o
panel_auo_notebook-y := panel-auo-notebook.o \
	$(addprefix auo-notebook/, ddc.o debugfs.o detect.o edid.o light.o models.o \
		modes.o rules.o sequence.o signals.o timing.o vdd.o wiring.o)
CFLAGS_auo-notebook/signals.o := -I$(src)/auo-notebook
# ----

auo-too-old := $(shell [ $$(($(VERSION) * 1000 + $(PATCHLEVEL))) -ge 6001 ] || echo y)
ifeq ($(auo-too-old),y)
$(error Linux $(VERSION).$(PATCHLEVEL) is too old: this driver needs 6.1 or later)
endif

auo-lacks := $(foreach header,linux/cleanup.h kunit/visibility.h, \
	$(if $(wildcard $(srctree)/include/$(header)),,$(header)))
ifneq ($(strip $(auo-lacks)),)
$(error This kernel is too old, as it lacks $(strip $(auo-lacks)): update to a current 6.1.y or later)
endif

# -DHAVE_symbol for each symbol that a header asks about and the kernel has
auo-features = $(shell sed -n 's|^.ifndef HAVE_\([a-z_]*\) /\* \(.*\) \*/|\1 \2|p' $(1) | \
	while read symbol header; do \
		grep -qsw $$symbol $(srctree)/include/$$header && echo -DHAVE_$$symbol; \
	done)

auo-compat := $(src)/auo-notebook/compat.h
auo-flags := $(call auo-features,$(auo-compat) $(if $(AUO_RIG),$(src)/tests/rig/kernels.h))
subdir-ccflags-y += $(auo-flags) -include $(auo-compat)

# On request only
obj-$(CONFIG_DRM_PANEL_AUO_NOTEBOOK_KUNIT_TEST) += kunit/
obj-$(AUO_RIG) += tests/rig/
