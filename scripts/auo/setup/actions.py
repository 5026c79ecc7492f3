# SPDX-License-Identifier: GPL-2.0-only
"""Set up, undo, and do it again after an upgrade."""

import fcntl
import os
import sys
import textwrap

from ..errors import Failure
from . import NAME, detect, drivers, files, initramfs, record, say
from .loader import Loader
from .plan import Plan
from .record import Record
from .system import System

HOOK = f"/etc/kernel/postinst.d/zzz-{NAME}"
MANUAL = "/usr/share/doc/panel-auo-dkms/Documentation"


def warn(text: str) -> None:
    print(f"warning: {text}", file=sys.stderr, flush=True)


def paragraph(text: str) -> None:
    say("\n" + textwrap.fill(text, 79, break_on_hyphens=False,
                             break_long_words=False))


def lock(system: System) -> None:
    """Held until the command ends."""
    try:
        fcntl.flock(os.open(system.root, os.O_RDONLY),
                    fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise Failure(f"another {NAME} is at work on {system.root}: wait for "
                      "it to end") from None


def apply(changes: files.Changes, dry_run: bool) -> bool:
    steps = list(files.describe(changes))
    if not dry_run:
        files.commit(changes)
    for step in steps:
        say(f"  {step}")
    return bool(steps)


def add_drivers(plan: Plan, dry_run: bool) -> bool:
    system, release, request = plan.system, plan.release, plan.request
    if not release:
        return False
    listing = plan.listing()
    wanted = [module for _, module in plan.needs]
    stale = initramfs.exists(system, release) and bool(
        plan.missing or files.effective(listing)
        or listing and request.initramfs != wanted)
    if stale and not initramfs.can_update(system):
        stale = False
        plan.warnings.append(
            "the initramfs cannot be updated from here, so the screen may "
            "stay dark until the root file system is mounted: on the board, "
            f"make it anew with {', '.join(wanted)}")
    if stale:
        initramfs.check_room(system, release, plan.loader.folder)

    if plan.missing and not dry_run:
        drivers.build(system, release, plan.missing)
    for _, module in plan.missing:
        say(f"  build {module} through DKMS")
    before = {path: files.contents(path) for path in listing}
    changed = apply(listing, dry_run)
    if stale and not dry_run:
        try:
            initramfs.update(system, release)
        except Failure:
            files.commit(before)
            raise
    if stale:
        say(f"  update the initramfs of {release}")
        request.initramfs = wanted
    return changed or stale or bool(plan.missing)


def carry_out(plan: Plan, dry_run: bool) -> bool:
    """The bootloader hears of the panel last, once all else is in place."""
    def boot_files() -> files.Changes:
        changes = plan.boot_files()
        return plan.request.change(plan.loader.folder, changes) | changes

    # Find out before the long steps that the last would fail.
    changes = boot_files()
    if not dry_run:
        files.commit(changes | plan.listing(), rehearse=True)
    changed = add_drivers(plan, dry_run)
    # Debian writes a Pi's config.txt anew with each initramfs.
    changed |= apply(boot_files(), dry_run)
    for warning in dict.fromkeys(plan.warnings):
        warn(warning)
    return changed


def set_up(system: System, request: Record, dry_run: bool) -> None:
    loader = detect.loader(system)
    earlier = record.read(loader.folder) or Record()
    request.folders, request.initramfs = earlier.folders, earlier.initramfs
    plan = Plan(loader, request)
    if plan.release and not system.path(HOOK).exists():
        plan.warnings.append(
            "without the package panel-auo-dkms on the board, run this again "
            "after each kernel upgrade")

    say(f"Panel:      {plan.panel.label}\n"
        f"Board:      {plan.board.name} ({plan.board.title})\n"
        f"Kernel:     {plan.release or 'none to inspect'}\n"
        f"Bootloader: {loader.file}\n"
        "Devicetree: " + (f"{plan.dtb} with the overlay merged, since "
                          f"{plan.why_merged}" if plan.merged
                          else "an overlay"))
    for note in plan.overlay.notes:
        say(f"Note:       {note}")
    say("\nA real run would:" if dry_run else "")
    if not carry_out(plan, dry_run):
        say("  change nothing: this is set up already")

    say("\nWith the power off, wire these; the panel's connector is in\n"
        f"{MANUAL}/wiring.rst:")
    width = max((len(name) for name, _ in plan.overlay.pins), default=0)
    for name, pin in plan.overlay.pins:
        say(f"  {name:{width}}  {pin}")
    paragraph(
        "Then boot. If the screen stays black, log in over SSH or the serial "
        f"port: sudo panel-doctor says why, and sudo {NAME} --undo puts all "
        f"back. With no login, {loader.way_back()}.")
    if loader.hint() and not plan.merged:
        paragraph(loader.hint())


def undo(system: System, dry_run: bool) -> None:
    """The bootloader forgets the panel first, before its drivers go."""
    if dry_run:
        say("A real run would:")
    loaders = detect.loaders(system, used=True)
    if not loaders and not system.live:
        # Fails if the boot partition, and so the overlay, is out of sight
        detect.loader(system)
    records = {loader: record.read(loader.folder) or Record()
               for loader in loaders}
    added = drivers.added(system)
    changed = bool(added)
    for loader in loaders:
        changed |= apply(loader.removal(), dry_run)
    changed |= apply(initramfs.listing(system, []), dry_run)

    if added and not system.can_run:
        warn(f"the drivers that were built stay, and do no harm: to remove "
             f"them, run {NAME} --undo on the board")
        added = []
    for folder in added:
        try:
            if not dry_run:
                drivers.uninstall(system, folder)
        except Failure as failure:
            raise Failure("the overlay is out, but DKMS cannot remove "
                          f"{folder.name}:{failure}") from None
        say(f"  remove {folder.name} from DKMS")
    if added or any(earlier.initramfs for earlier in records.values()):
        for release in system.releases():
            if (initramfs.exists(system, release)
                    and initramfs.can_update(system)):
                if not dry_run:
                    initramfs.update(system, release)
                say(f"  update the initramfs of {release}")

    for loader, earlier in records.items():
        changed |= apply({record.path(loader.folder): None}, dry_run)
        if not dry_run:
            files.prune([system.path(loader.folder / name)
                         for name in earlier.folders])
    if not changed:
        say("  change nothing: no panel is set up")


def withdraw(loader: Loader, request: Record, reason: Exception) -> None:
    request.registered = False
    changes = loader.removal()
    apply(request.change(loader.folder, changes) | changes, False)
    raise Failure(f"{reason}\nThe panel's overlay is out, so that the board "
                  f"boots as without it. {NAME} --refresh puts it back.")


def refresh(system: System, dry_run: bool) -> None:
    for loader in detect.loaders(system, used=True)[:1]:
        request = record.read(loader.folder)
        # A user who took our line out by hand means it to stay out.
        if not request or request.registered and not loader.active():
            return
        request.registered = True
        try:
            carry_out(Plan(loader, request), dry_run)
        except (Failure, OSError) as failure:
            if dry_run:
                raise
            withdraw(loader, request, failure)
