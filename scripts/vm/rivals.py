# SPDX-License-Identifier: GPL-2.0-only
"""The kernel's own drivers, set up as well as they can be, for make bench."""

from dataclasses import dataclass
from pathlib import Path

from auo import panels

from . import host, kernel

STEP_MS = 10    # between PWM and LED_EN
DARK_MS = 200


@dataclass(frozen=True)
class Driver:
    name: str
    module: str
    defines: tuple[str, ...] = ()


def backlight(on_ms: int = STEP_MS, off_ms: int = STEP_MS) -> tuple[str, ...]:
    return "RIVAL", f"PWM_ON_MS={on_ms}", f"PWM_OFF_MS={off_ms}"


def for_panel(panel: panels.Panel) -> list[Driver]:
    if panel.edp:
        return [Driver("edp-panel", "panel-edp", (*backlight(), "RIVAL_EDP"))]

    figures = ",".join(map(str, (panel.mode[0] * 1000, *panel.mode[1:])))
    lvds = ("RIVAL_LVDS", f"MODE={figures}", f"WIDTH_MM={panel.mm[0]}",
            f"HEIGHT_MM={panel.mm[1]}")
    return [
        Driver("panel-simple", "panel-simple", backlight()),
        Driver("panel-lvds", "panel-lvds",
               (*backlight(), *lvds, "STARTUP_US=0")),
        # It has no delays, but the regulator and the backlight can take them.
        Driver("panel-lvds, padded", "panel-lvds",
               (*backlight(panel.light_ms, DARK_MS), *lvds,
                "STARTUP_US=10000")),
    ]


def descriptor(number: int, panel: panels.Panel) -> str:
    khz, *sizes = panel.mode
    names = [f"{axis}{part}" for axis in "hv" for part in
             ("active", "front_porch", "sync_len", "back_porch")]
    ranges = "".join(f".{name} = {{ {n}, {n}, {n} }}, " for name, n in
                     zip(["pixelclock", *names], [khz * 1000, *sizes]))
    return f"""
static const struct display_timing bench_timing{number} = {{ {ranges} }};
static const struct panel_desc bench{number} = {{
    .timings = &bench_timing{number}, .num_timings = 1, .bpc = 6,
    .size = {{ {panel.mm[0]}, {panel.mm[1]} }},
    .delay = {{ .prepare = 10, .enable = {panel.light_ms - STEP_MS},
                .disable = {DARK_MS - STEP_MS}, .unprepare = 510 }},
    .bus_format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG,
    .bus_flags = DRM_BUS_FLAG_DE_HIGH,
    .connector_type = DRM_MODE_CONNECTOR_LVDS,
}};
"""


def build(linux: kernel.Kernel) -> list[Path]:
    """The three panel drivers from Debian's source, ours added to one."""
    drivers = kernel.source(kernel.DEFAULT) / "drivers/gpu/drm/panel"
    names = ["panel-simple", "panel-lvds", "panel-edp"]
    lvds = list(enumerate(p for p in panels.known() if not p.edp))
    table = "static const struct of_device_id platform_of_match[] = {\n"
    patched = "".join([
        *(descriptor(number, panel) for number, panel in lvds), table,
        *(f'{{ .compatible = "auo,{panel.id}", .data = &bench{number} }},\n'
          for number, panel in lvds)])

    def fill(folder: Path) -> None:
        for name in names:
            text = (drivers / f"{name}.c").read_text()
            if name == "panel-simple":
                text = text.replace(table, patched)
            (folder / f"{name}.c").write_text(text)
        (folder / "Kbuild").write_text(
            "".join(f"obj-m += {name}.o\n" for name in names))
        host.run([*linux.make(), f"M={folder}", "modules"],
                 progress=f"Building the kernel's drivers for {linux.release}")

    key = host.digest([str(linux.build), str(drivers), patched])
    folder = host.cached(f"rivals/{key}", fill)
    return [folder / f"{name}.ko" for name in names]
