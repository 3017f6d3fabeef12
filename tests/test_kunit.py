# SPDX-License-Identifier: GPL-2.0-only
import pytest

from board import kunit
from board.machine import Board, boot


@pytest.fixture(scope="module")
def verdicts():
    board = Board(load="modprobe panel_auo_notebook_test", cmdline="kunit.enable=1 kunit.autorun=1")
    log = boot([], board).dmesg
    return kunit.verdicts(log), log


@pytest.mark.parametrize("case", kunit.cases())
def test_kunit(verdicts, case):
    passed, log = verdicts
    assert passed.get(case), log[log.find("auo_notebook") :]
