# SPDX-License-Identifier: GPL-2.0-only
"""Find the drivers that a kernel lacks, and add them through DKMS."""

import contextlib
import re
import shutil
from pathlib import Path
from typing import Iterable, Sequence

from ..errors import Failure
from ..hostdrivers import BY_MODULE, HostDriver
from . import NAME, files, source
from .system import System, by_version

Need = tuple[str, str]      # a kernel option, and its module
OURS = ("CONFIG_DRM_PANEL_AUO", "panel-auo")
PREFIX = "panel-auo-host-"

DKMS_CONF = """\
# Written by {name}; the sources are from Linux {series}.
PACKAGE_NAME="{prefix}{driver.module}"
PACKAGE_VERSION="{series}"
BUILT_MODULE_NAME[0]="{driver.module}"
DEST_MODULE_LOCATION[0]="/kernel/{driver.folder}"
AUTOINSTALL="yes"

# A kernel of another series needs other sources, and one with the driver
# needs none. Debian 12's DKMS takes BUILD_EXCLUSIVE for a failed upgrade, so
# stand aside: {name}'s own hook then builds what is needed.
for headers in /lib/modules/*/build; do
    case $headers in
    /lib/modules/{series}[!0-9]*)
        grep -qs ^{driver.option}= "$headers/.config" || continue ;;
    esac
    [ ! -e "$headers" ] || unset AUTOINSTALL
done
"""


def canonical(module: str) -> str:
    return Path(module).name.partition(".")[0].replace("-", "_")


def modules(system: System, release: str) -> set[str]:
    folder = system.path(f"/lib/modules/{release}")
    return {canonical(file.name) for file in folder.rglob("*.ko*")}


def lacking(system: System, release: str, needs: Iterable[Need]) -> list[Need]:
    home = f"/lib/modules/{release}"
    have = modules(system, release) | set(map(
        canonical, system.read(f"{home}/modules.builtin").split()))
    config = (system.read(f"/boot/config-{release}")
              or system.read(f"{home}/build/.config")).splitlines()
    return [(option, module) for option, module in needs
            if canonical(module) not in have and f"{option}=y" not in config]


def our_version(system: System) -> str:
    return max((folder.name.removeprefix("panel-auo-") for folder
                in system.path("/usr/src").glob("panel-auo-[0-9]*")),
               key=by_version, default="")


def options(missing: Iterable[Need]) -> str:
    return ", ".join(option for option, _ in missing)


def check(system: System, release: str, missing: Sequence[Need]) -> None:
    """Fail unless all of these can be built."""
    names = ", ".join(module for _, module in missing)
    hosts = [need for need in missing if need != OURS]
    foreign = [need for need in hosts if need[1] not in BY_MODULE]
    if foreign or hosts and not system.is_debian():
        mend = f"use a kernel with {options(hosts)}"
    elif OURS in missing and not our_version(system):
        mend = ("install the package panel-auo-dkms on the board, or run "
                "make install there")
    elif not system.path(f"/lib/modules/{release}/build/Makefile").exists():
        mend = (f"install its headers (apt install linux-headers-{release}), "
                "so that DKMS can build")
    elif not system.path("/usr/sbin/dkms").exists():
        mend = "install dkms"
    elif not system.can_run:
        mend = ("run this with sudo on the board; to build on a PC, install "
                "qemu-user-static there")
    else:
        return
    raise Failure(f"Linux {release} lacks {names}, so the overlay would not "
                  f"bind and HDMI might go dark too: {mend}")


def home(system: System, driver: HostDriver, release: str) -> Path:
    return system.path(
        f"/usr/src/{PREFIX}{driver.module}-{source.series(release)}")


def dkms_name(folder: Path) -> str:
    return "/".join(folder.name.rsplit("-", 1))


def install(system: System, release: str, folder: Path) -> None:
    try:
        system.run("dkms", "install", dkms_name(folder), "-k", release,
                   "--force", progress=f"Building {folder.name} for {release}")
    except Failure as failure:
        log = system.read(f"/var/lib/dkms/{dkms_name(folder)}/build/make.log")
        errors = re.findall(r"(?im)^.*(?:error:|no space).*", log)[:3]
        raise Failure("".join(f"\n    {line}" for line in errors)
                      or str(failure)) from None


def uninstall(system: System, folder: Path) -> None:
    if system.path(f"/var/lib/dkms/{dkms_name(folder)}").exists():
        system.run("dkms", "remove", dkms_name(folder), "--all")
    shutil.rmtree(folder)


def build(system: System, release: str, missing: Sequence[Need]) -> None:
    """Build them all, or leave no new one behind."""
    hosts = [BY_MODULE[need[1]] for need in missing if need != OURS]
    new = [home(system, driver, release) for driver in hosts
           if not home(system, driver, release).exists()]
    try:
        if OURS in missing:
            install(system, release,
                    system.path(f"/usr/src/panel-auo-{our_version(system)}"))
        # Sources kept from an earlier kernel of the series usually serve.
        for driver in list(hosts):
            if home(system, driver, release) not in new:
                with contextlib.suppress(Failure):
                    install(system, release, home(system, driver, release))
                    hosts.remove(driver)
        fetched = source.fetch(system, release, hosts) if hosts else {}
        for driver, sources in fetched.items():
            folder = home(system, driver, release)
            sources["Makefile"] = driver.kbuild().encode()
            sources["dkms.conf"] = DKMS_CONF.format(
                name=NAME, prefix=PREFIX, driver=driver,
                series=source.series(release)).encode()
            files.commit({folder / name: data
                          for name, data in sources.items()})
            install(system, release, folder)
        if lacking(system, release, missing):
            raise Failure("\n    DKMS did not install them")
    except BaseException as error:
        for folder in filter(Path.exists, new):
            with contextlib.suppress(Failure):
                uninstall(system, folder)
        if not isinstance(error, (Failure, OSError)):
            raise
        names = ", ".join(module for _, module in missing)
        raise Failure(f"cannot build {names} for Linux {release}: {error}\n"
                      "Mend that and run this again, or use a kernel with "
                      f"{options(missing)}.") from None


def added(system: System) -> list[Path]:
    return sorted(system.path("/usr/src").glob(f"{PREFIX}*"))
