# SPDX-License-Identifier: GPL-2.0-only
"""The generator's figures, against those of the running driver."""

import re
from dataclasses import replace
from functools import partial

from auo import panels
from auo.panels import Panel
from vm import guest, host, kernel, modules, rigs
from vm.results import Results, expect

from .support import OUT, has

# No panel takes this, so the driver falls back on its own typical frequency.
FOREIGN_PWM_HZ = 40_000

JOB = """\
#!/bin/sh
set -e
. /lib.sh
report() {
    cat /sys/kernel/debug/panel-auo/*/status
    [ "$1" != 0 ] || modetest -M vboard -c
    sed 's/^/violation: /' $BOARD/violations
}
try() {
    board plug "$1" "case$2"
    board on
    section "case$2" report "$3"
    board off
    board unplug
}
load_board
modprobe panel-auo
"""


def check(lines: list[str], panel: Panel, hz: int) -> None:
    text = "\n".join(lines) + "\n"
    expect("violation:" not in text, text)
    khz, width, *h, height, vfront, vsync, vback = panel.mode
    has(text, "lit: yes\n",
        f"clock_khz: {hz // 1000 or khz} (limit {panel.min_hz // 1000} to "
        f"{panel.max_hz // 1000})\n")
    if hz:
        return

    has(text, f"\t{panel.mm[0]}x{panel.mm[1]}\t",
        "\teDP-" if panel.edp else "\tLVDS-")
    expect(re.search(rf"link_to_light: .*limit {panel.light_ms} or", text),
           "another delay from link to light")
    has(text, f"model: {panel.label}\n",
        f"mode: {width}x{height} h {' '.join(map(str, h))} "
        f"v {vfront} {vsync} {vback}\n",
        "pwm_hz_limits: {} {}\n".format(*panel.pwm_range or (0, 0)),
        f"pwm_hz: {panel.pwm_hz or FOREIGN_PWM_HZ}\n")


def run(results: Results, clocks: set[tuple[Panel, int]]) -> None:
    """Each panel as it is, at its limits, and at every overlay's clock."""
    host.say("The generator's figures, in the driver ...")
    cases = sorted(clocks | {(panel, hz) for panel in panels.known()
                             for hz in (0, panel.min_hz, panel.max_hz)},
                   key=lambda case: (case[0].label, case[1]))
    # Debian's kernel cannot change panels without a reboot.
    linux = kernel.built(kernel.DEFAULT, "debug")
    root = guest.Root(linux, OUT / "guest", modules.build(linux))
    job = JOB
    for number, (panel, hz) in enumerate(cases):
        rig = rigs.compile_rig(replace(panel, pwm_hz=FOREIGN_PWM_HZ),
                               rigs.usual(panel), OUT / "rig.dtbo",
                               [f"PIXEL_HZ={hz}"] * bool(hz))
        root.write(f"lib/firmware/rigs/{panel.id}/case{number}.dtbo",
                   rig.read_bytes())
        job += f"try {panel.id} {number} {hz}\n"
    root.write("job", job.encode()).chmod(0o755)

    log = OUT / "console.log"
    boot = guest.boot(linux, root.pack(), ["/job"], log)
    results.check("the guest", lambda: expect(
        not boot.trouble, "\n".join([*boot.trouble, f"see {log}"])))
    for number, (panel, hz) in enumerate(cases):
        results.check(f"{panel.label} at {hz or 'its own'} Hz", partial(
            check, boot.section(f"case{number}"), panel, hz))
