# SPDX-License-Identifier: GPL-2.0-only
"""Commit the patches to a repository of just the files that they edit, and format them."""

import re
import tempfile
import textwrap
from pathlib import Path

from auopanel.appendix import APPENDIX
from kernels.cache import PROJECT, BuildError, run
from kernels.source import Source

from .patches import EDITED, PATCHES, Tree

MESSAGES = Path(__file__).with_name("messages")
TRAILER = "Assisted-by: LLM sparse"


def _sender() -> tuple[str, str]:
    try:
        name, email = (
            run("git", "config", key, cwd=PROJECT) for key in ("user.name", "user.email")
        )
    except BuildError:
        raise BuildError(
            "the series needs its sender: set git's user.name and user.email"
        ) from None
    return name.strip(), email.strip()


def _message(name: str, source: Source) -> str:
    edid = APPENDIX["b173zan01"]
    figures = (PROJECT / "Documentation/figures.rst").read_text()
    (benchmark,) = re.findall(r"^   Linux [\d.]+, emulated board\n(?:(?:   .*)?\n)+", figures, re.M)
    return (
        (MESSAGES / f"{name}.txt")
        .read_text()
        .format(
            edid="\n".join(edid[at : at + 16].hex(" ") for at in range(0, len(edid), 16)),
            benchmark=textwrap.dedent(benchmark).strip(),
            release=source.release,
        )
    )


def write(source: Source, folder: Path) -> list[Path]:
    """Write the cover letter and the patches, in place of an earlier series."""
    name, email = _sender()
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.glob("000[0-9]-*.patch"):
        old.unlink()

    with tempfile.TemporaryDirectory() as scratch:
        tree = Tree(Path(scratch), f"{name} <{email}>")

        def git(*arguments: str | Path) -> str:
            # The sender's own settings could sign off, sign, or run hooks.
            alone = ("GIT_CONFIG_GLOBAL=/dev/null", "GIT_CONFIG_NOSYSTEM=1")
            who: tuple[str, ...] = ("-c", f"user.name={name}", "-c", f"user.email={email}")
            who += ("-c", "format.signOff=false")
            return run("env", *alone, "git", *who, *arguments, cwd=tree.root)

        def commit(message: str) -> None:
            git("add", "--all")
            git("commit", "--quiet", "--cleanup=whitespace", "--message", message)

        git("init", "--quiet")
        for file in EDITED:
            tree.write(file, (source.path / file).read_text())
        commit(f"Linux {source.release}")
        for patch in PATCHES:
            patch(tree)
            commit(f"{_message(patch.__name__, source)}\n{TRAILER}")
        git("format-patch", "--cover-letter", f"-{len(PATCHES)}", "-o", folder.resolve())

    cover = folder / "0000-cover-letter.patch"
    subject, _, body = _message("cover", source).partition("\n\n")
    letter = cover.read_text().replace("*** SUBJECT HERE ***", subject)
    cover.write_text(letter.replace("*** BLURB HERE ***", body.rstrip()))
    return sorted(folder.glob("000[0-9]-*.patch"))
