# SPDX-License-Identifier: GPL-2.0-only
"""The real boards whose SoC QEMU has, and how a panel is wired to each.

The pins come from each board's own devicetree, not from our overlay, so that
an overlay with a wrong pin or polarity fails.
"""

from dataclasses import dataclass
from typing import Mapping, Sequence

from .host import Failure


@dataclass(frozen=True)
class Pin:
    chip: str       # the GPIO controller's device
    line: int
    active_low: bool = False


@dataclass(frozen=True)
class Bits:
    """Bits of a register that the kernel writes through a regmap."""

    device: str     # a part of the regmap's name
    offset: int
    mask: int


@dataclass(frozen=True)
class Chip:
    """An EEPROM, which can also stand in for another I2C chip's registers."""

    bus: str        # QEMU's name for it
    address: int
    contents: bytes = b""   # if given, writes change nothing


@dataclass(frozen=True)
class Host:
    """A SoC's way to a panel."""

    arch: str
    machine: str            # QEMU's options, up to the console's -serial
    options: str            # for the kernel
    # Modules in the order of loading. VDD's supplier is the last, so that the
    # first modeset comes as soon after its probe as it can.
    drivers: Sequence[str]
    drm: str                # the name that modetest -M takes
    pixel_clock: str
    link_clock: str         # one cycle for each bit of a lane
    sending: Bits
    dual: Bits
    deep: Bits              # set for 24 bits a pixel
    pll_dividers: int = 0   # the address of an i.MX8M video PLL's


@dataclass(frozen=True)
class Board:
    name: str               # the overlay's
    dtb: str                # Debian's name for the board's own
    edits: str              # in kunit/emulated
    host: Host
    pins: Mapping[str, Pin]
    pwm: bool = True
    dual: bool = True
    chips: Sequence[Chip] = ()

    @property
    def signals(self) -> set[str]:
        return {*self.pins, "link", *["pwm"] * self.pwm}


IMX8MP = Host(
    arch="arm64", machine="-M imx8mp-evk -m 3G -smp 1 -serial null",
    options="console=ttymxc1 iomem=relaxed",
    drivers=("governor_userspace", "imx-bus", "imx8mp-interconnect", "i2c-imx",
             "pwm-imx27", "fsl-ldb", "imx-lcdif", "fixed"),
    drm="imx-lcdif",
    pixel_clock="media_disp2_pix_root_clk", link_clock="media_ldb_root_clk",
    sending=Bits("32ec0000", 0x5c, 0x05), dual=Bits("32ec0000", 0x5c, 0x10),
    deep=Bits("32ec0000", 0x5c, 0xa0), pll_dividers=0x3036002c)

IMX6Q = Host(
    arch="armhf", machine="-M sabrelite -m 1G -smp 1 -serial null",
    options="console=ttymxc1 cpuidle.off=1",
    drivers=("mux-mmio", "gpio_backlight", "imx-ipu-v3", "imxdrm", "imx-ldb",
             "gpio-mxc"),
    drm="imx-drm", pixel_clock="ipu1_di0", link_clock="ldb_di0_sel",
    sending=Bits("20e0000", 0x08, 0x0f), dual=Bits("20e0000", 0x08, 0x10),
    deep=Bits("20e0000", 0x08, 0xa0))

BOARDS = {board.name: board for board in (
    Board("mba8mpxl", "imx8mp-tqma8mpql-mba8mpxl", "imx8mp.dtsi", IMX8MP,
          {"vdd": Pin("30220000.gpio", 20), "vled": Pin("30210000.gpio", 6),
           "enable": Pin("30220000.gpio", 19)}),
    Board("imx8mp-evk", "imx8mp-evk", "imx8mp-evk.dtsi", IMX8MP,
          {"vled": Pin("2-0020", 1)},
          chips=[Chip("i2c-bus.2", 0x20)]),
    Board("udoo", "imx6q-udoo", "imx6q.dtsi", IMX6Q,
          {"vdd": Pin("209c000.gpio", 2), "enable": Pin("209c000.gpio", 4)},
          pwm=False, dual=False),
)}


def named(typed: str) -> Board:
    if typed.lower() not in BOARDS:
        raise Failure(f'board "{typed}" is not emulated; use one of:'
                      + "".join(f"\n  {name}" for name in BOARDS))
    return BOARDS[typed.lower()]
