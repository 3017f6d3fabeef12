# SPDX-License-Identifier: GPL-2.0-only

KVERSION ?= $(shell uname -r)
KDIR ?= /lib/modules/$(KVERSION)/build
OUT ?= out

KBUILD = $(MAKE) -C $(KDIR) M=$(CURDIR)

# tools/setup installs what is missing, saying so first, and prints the Python to use.
export KERNEL KSRC EDID_CORPUS
PYTHON = python=$$(tools/setup) && PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=tools:tests "$$python"
PYTEST = $(PYTHON) -m pytest -n auto --dist loadfile --no-loadscope-reorder

.PHONY: modules install clean help headers demo test test-all test-ship lint bench docs deb upstream
.NOTPARALLEL:

modules: headers ## build the module (the default) for the running kernel, or for KDIR=
	+$(KBUILD) modules

install: modules ## install it, under INSTALL_MOD_PATH= if given
	+$(KBUILD) modules_install
	@# Kbuild skips this where there is no System.map, as in Debian's headers.
	PATH="$$PATH:/sbin" depmod -b "$(INSTALL_MOD_PATH)/" \
		"$$(cut -d '"' -f 2 "$(KDIR)/include/generated/utsrelease.h")"

clean: ## remove what was built here; the cache stays
	if [ -f "$(KDIR)/Makefile" ]; then $(KBUILD) clean; fi
	rm -rf out

demo: ## light each panel, or PANEL=b116xtn04, on the emulated board
	@$(PYTHON) -m board.demo --out "$(OUT)" $(PANEL)

test: ## run KUnit and the board scenarios on KERNEL=6.1, 6.12 or newest, or on KSRC=
	@$(PYTEST) -m "not ship" $(PYTEST_ARGS)

test-all: ## run them on all three kernels
	$(MAKE) test KSRC= KERNEL=6.1
	$(MAKE) test KSRC= KERNEL=6.12
	$(MAKE) test KSRC= KERNEL=newest

test-ship: ## try the DKMS package and the patch series as their users would; needs root
	@$(PYTEST) -m ship $(PYTEST_ARGS)

lint: ## run the linters
	@$(PYTHON) -m lint

bench: ## measure speed and size beside mainline's drivers
	@$(PYTHON) -m board.bench

docs: ## build the manual into out/html
	@$(PYTHON) -m sphinx -q -W Documentation "$(OUT)/html"

deb: ## make a DKMS package in out/
	@tools/make-deb "$(OUT)"

upstream: ## write the patch series for the newest kernel, or KSRC=, into out/upstream
	@$(PYTHON) -m upstream "$(OUT)/upstream"

help: ## show this
	@sed -n 's/^\([a-z-]*\):.* ## /\1\t/p' Makefile | expand -t 12
	@echo "To cross-build, add ARCH= and CROSS_COMPILE= to KDIR=."

headers:
	@[ -f "$(KDIR)/Makefile" ] || { \
		echo "No kernel headers in $(KDIR): install linux-headers-$(KVERSION)," \
		     "or set KDIR= to a built kernel tree. 'make demo' needs neither." >&2; exit 1; }
	@[ -f "$(KDIR)/include/config/auto.conf" ] || { \
		echo "$(KDIR) has not been built: configure and build that kernel first." >&2; exit 1; }
