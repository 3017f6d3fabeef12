# SPDX-License-Identifier: GPL-2.0-only
import os
import sys
from pathlib import Path

from kernels import source
from kernels.cache import BuildError, say

from .series import write


def main() -> int:
    try:
        tree = source.chosen() if os.environ.get("KSRC") else source.debian(source.NEWEST)
        patches = write(tree, Path(sys.argv[1]))
    except BuildError as error:
        say(str(error))
        return 1
    print(*patches, sep="\n")
    print(
        f"Against Linux {tree.release}. The code is model-written and no patch is signed off: "
        "read Documentation/upstream.rst before you send it."
    )
    return 0


sys.exit(main())
