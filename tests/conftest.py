# SPDX-License-Identifier: GPL-2.0-only
import os
from pathlib import Path

import pytest

from board.machine import boot
from board.result import BoardError
from kernels import source
from kernels.cache import BuildError

SOCKETS_PER_BOARD = 24
_boards = {}


def pytest_configure():
    # One line for a wrong choice of kernel, not a traceback for every test
    if os.environ.get("KSRC") or os.environ.get("KERNEL"):
        try:
            source.chosen()
        except BuildError as error:
            raise pytest.UsageError(str(error)) from None


def pytest_collection_modifyitems(items):
    # Started last, a slow file would leave the other workers idle.
    items.sort(key=lambda item: item.path.stem not in ("test_walk", "test_probe"))


def _socket_of(item):
    return getattr(item, "callspec", None) and item.callspec.params.get("panel")


@pytest.fixture
def panel(request):
    """The outcome of a test's socket. A boot is slow, so a file's sockets share a board."""
    items = [item for item in request.session.items if item.module is request.module]
    sockets = list(dict.fromkeys(filter(None, map(_socket_of, items))))
    board, index = divmod(sockets.index(request.param), SOCKETS_PER_BOARD)
    key = request.module, board
    if key not in _boards:
        try:
            _boards[key] = boot(sockets[board * SOCKETS_PER_BOARD :][:SOCKETS_PER_BOARD])
        except BoardError as error:
            _boards[key] = error
    if isinstance(_boards[key], BoardError):
        pytest.fail(str(_boards[key]), pytrace=False)
    return _boards[key].panels[index]


@pytest.fixture(scope="session")
def field_edids():
    """The folder of EDIDs from real units, which the project does not carry."""
    if not os.environ.get("EDID_CORPUS"):
        pytest.skip("set EDID_CORPUS to a folder with auo-corpus.txt")
    return Path(os.environ["EDID_CORPUS"])
