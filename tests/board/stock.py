# SPDX-License-Identifier: GPL-2.0-only
"""Debian's own kernels and headers, unpacked rather than installed."""

import platform
import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from kernels.cache import cached, run
from kernels.debian import Archive

HOST = Archive({"x86_64": "amd64", "aarch64": "arm64"}.get(platform.machine(), "amd64"))
SBIN = Path("/sbin")


@dataclass(frozen=True)
class Stock:
    archive: Archive

    @property
    def release(self) -> str:
        depends = self.archive.field(f"linux-image-{self.archive.architecture}", "Depends")
        return depends.split()[0].removeprefix("linux-image-")

    @property
    def files(self) -> Path:
        return self.archive.unpacked(f"linux-image-{self.release}")

    @property
    def image(self) -> Path:
        return self.files / f"boot/vmlinuz-{self.release}"

    @property
    def config(self) -> str:
        return (self.files / f"boot/config-{self.release}").read_text()

    def modules(self, *names: str) -> list[Path]:
        """The files of these modules and of all that they need. Built-in ones have none."""
        found = {
            path.name.split(".")[0].replace("-", "_"): path for path in self.files.rglob("*.ko*")
        }
        wanted = [found[name] for name in {name.replace("-", "_") for name in names} & set(found)]
        for path in wanted:
            wanted += [found[name] for name in depends(path) if found[name] not in wanted]
        return sorted(set(wanted))

    def headers(self) -> Path:
        """A KDIR for cross builds: the target's headers, with the host's Kbuild tools."""
        package = f"linux-headers-{self.release}"
        needs = self.archive.field(package, "Depends")
        common, kbuild = (
            re.findall(rf"{name}[^\s,]*", needs)[0] for name in ("linux-headers-", "linux-kbuild-")
        )
        parts = self.archive.unpacked(package, common), HOST.unpacked(kbuild)

        def fill(folder: Path) -> None:
            for part in parts:
                shutil.copytree(part / "usr", folder / "usr", symlinks=True, dirs_exist_ok=True)
            makefile = folder / "usr/src" / package / "Makefile"
            makefile.write_text(makefile.read_text().replace("/usr/src", f"{folder}/usr/src"))

        return cached(f"headers/{parts[0].name}", fill) / "usr/src" / package


def depends(module: Path) -> list[str]:
    names = run(SBIN / "modinfo", "-F", "depends", module).strip().replace("-", "_")
    return names.split(",") if names else []
