# SPDX-License-Identifier: GPL-2.0-only
"""make upstream"""

import os
import re
import shutil
import sys
from pathlib import Path

import pytest

from board import image, kunit, peers
from board.machine import Board, boot
from board.socket import XTN04, Socket
from kernels import build, checkpatch, modules, source
from kernels.cache import BuildError, cached, digest, run
from support import assert_clean
from upstream import patches, series

SENDER = {"user.name": "Test Sender", "user.email": "sender@test.invalid", "format.signOff": "true"}


@pytest.fixture(scope="module")
def newest():
    return source.debian(source.NEWEST)


@pytest.fixture(scope="module")
def written(newest, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GIT_CONFIG_COUNT", str(len(SENDER)))
        for i, (key, value) in enumerate(SENDER.items()):
            patch.setenv(f"GIT_CONFIG_KEY_{i}", key)
            patch.setenv(f"GIT_CONFIG_VALUE_{i}", value)
        return series.write(newest, tmp_path_factory.mktemp("series"))


def apply(written, tree):
    git = ["git", "-c", "user.name=Test Sender", "-c", "user.email=sender@test.invalid"]
    run(*git, "init", "-q", cwd=tree)
    run(*git, "add", "--force", *patches.EDITED, cwd=tree)
    run(*git, "commit", "-qm", "Base", cwd=tree)
    run(*git, "am", "--whitespace=error", *written[1:], cwd=tree)


def test_the_series_applies_and_holds_the_projects_own_sources(newest, written, tmp_path):
    for name in patches.EDITED:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(newest.path / name, tmp_path / name)
    apply(written, tmp_path)

    there = {path.name: path.read_bytes() for path in (tmp_path / patches.PANELS).rglob("*.[ch]")}
    ours = [path for path in modules.sources() if path.suffix and "tests" not in path.parts[-3:]]
    assert {path.name for path in ours if there.get(path.name) != path.read_bytes()} == {"compat.h"}
    for name in ("MAINTAINERS", patches.BINDING_THERE):
        assert "Test Sender <sender@test.invalid>" in (tmp_path / name).read_text()


def test_it_is_the_senders_and_is_not_signed_off(written):
    assert len(written) == 7
    for patch in written:
        assert "From: Test Sender <sender@test.invalid>" in patch.read_text()
        assert not re.search("^Signed-off-by", patch.read_text(), re.MULTILINE)
    cover = written[0].read_text()
    assert "Nothing here has run on a real panel" in cover and "panel-lvds, every delay" in cover
    assert "***" not in cover


def test_no_sender_no_series(newest, tmp_path, monkeypatch):
    monkeypatch.setenv("GIT_CONFIG", os.devnull)
    with pytest.raises(BuildError, match=r"set git's user\.name"):
        series.write(newest, tmp_path)


@pytest.fixture(scope="module")
def patched(newest, written):
    def fill(folder):
        # git replaces a file rather than writing to it, so links leave the original alone.
        run("cp", "-al", newest.path, folder / "linux")
        apply(written, folder / "linux")

    diffs = (re.sub(r"^(From \w+|Date:) .*", "", p.read_text(), flags=re.M) for p in written[1:])
    key = f"{newest.key}-series-{digest(*diffs)}"
    return source.Source(cached(f"source/{key}", fill) / "linux", key)


@pytest.fixture(scope="module")
def kernel(patched):
    """The driver and its suites, built in."""
    wanted = ("KUNIT", patches.SYMBOL, f"{patches.SYMBOL}_KUNIT_TEST")
    config = build.fragments("base", "board", "dp", "features")
    return build.build(
        patched, config + "".join(f"CONFIG_{s}=y\n" for s in wanted), "Image", "modules"
    )


@pytest.mark.ship
def test_checkpatch_passes_every_patch(patched, written):
    # Only the sender can sign off, and MAINTAINERS has a patch of its own.
    options = "--no-signoff", "--ignore=FILE_PATH_CHANGES"
    assert checkpatch.complaints(patched, *options, *written[1:]) == ""


@pytest.mark.ship
def test_kconfig_selects_what_the_driver_needs(patched, tmp_path):
    base = build.fragments("base").replace("CONFIG_DRM_PANEL_LVDS=m", f"CONFIG_{patches.SYMBOL}=y")
    (tmp_path / "wanted").write_text(base)
    minimal = build.Kernel(patched, tmp_path, "arm64")
    assert minimal.make("-s", f"KCONFIG_ALLCONFIG={tmp_path}/wanted", "allnoconfig") == ""
    needed = (
        patches.SYMBOL,
        "VIDEOMODE_HELPERS",
        "DRM_DISPLAY_DP_AUX_BUS",
        "DRM_DISPLAY_DP_HELPER",
    )
    assert all(f"CONFIG_{name}=y" in (tmp_path / ".config").read_text() for name in needed)


@pytest.mark.ship
def test_it_builds_in_tree_with_w_1(kernel):
    output = kernel.make("W=1", f"{patches.PANELS}/")
    assert (kernel.path / patches.PANELS / "auo-notebook/vdd.o").exists()
    assert not re.search("warning|error", output, re.IGNORECASE), output


@pytest.mark.ship
def test_dt_binding_check(kernel, monkeypatch):
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}:{os.environ['PATH']}")
    name = Path(patches.BINDING_THERE)
    example = kernel.path / name.with_suffix(".example.dtb")
    for stale in (example, *kernel.path.glob("Documentation/devicetree/bindings/.*.checked")):
        stale.unlink(missing_ok=True)
    output = kernel.make("-s", "dt_binding_check", f"DT_SCHEMA_FILES={name.name}")
    assert example.exists() and "auo" not in output, output


@pytest.mark.ship
def test_kunit_and_both_drivers_run_in_that_tree(kernel):
    rig = modules.build(kernel, "AUO_RIG=m", "modules").glob("rig_*.ko")
    release = (kernel.path / "include/config/kernel.release").read_text().strip()
    system = image.assemble(kernel.image, release, [*rig, *kernel.path.glob("drivers/**/*.ko")])
    sockets = [Socket(XTN04), peers.PANEL_EDP.running("kms on off")]
    result = boot(
        sockets, Board(load="load panel-edp", cmdline="kunit.enable=1 kunit.autorun=1"), system
    )

    passed = kunit.verdicts(result.dmesg)
    assert [case for case in kunit.cases() if not passed.get(case)] == []
    assert_clean(result.panels[0])
    assert "Detected AUO B173ZAN01.4" in result.dmesg
    assert min(result.panels[1].measured("video to light")) >= 50
