# SPDX-License-Identifier: GPL-2.0-only
"""The real boards whose SoC QEMU has, and how a panel is wired to each.

The pins come from each board's own devicetree, not from our overlay, so that
an overlay with a wrong pin or polarity fails.
"""

from dataclasses import dataclass, field
from typing import Mapping, Optional, Sequence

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
    active_low: bool = False


@dataclass(frozen=True)
class Chip:
    """An EEPROM, which can also stand in for another I2C chip's registers."""

    bus: str        # QEMU's name for it
    address: int
    contents: bytes


@dataclass(frozen=True)
class Bridge:
    """An SN65DSI83 or 84, which makes the pixel clock from the DSI clock."""

    enable: Pin
    lanes: int = 4
    divider: Bits = Bits("-002c", 0x0b, 0xf8)
    front_porch: Bits = Bits("-002c", 0x38, 0xff)


@dataclass(frozen=True)
class Host:
    """A SoC's way to a panel."""

    arch: str
    machine: str            # QEMU's options, up to the console's -serial
    options: str            # for the kernel
    # Modules in the order of loading. One that the panel needs is the last, so
    # that the first modeset comes as soon after its probe as it can.
    drivers: Sequence[str]
    drm: str                # the name that modetest -M takes
    pixel_clock: str        # none if a bridge makes it
    link_clock: str         # one cycle for each bit of a lane
    sending: Bits
    dual: Bits
    deep: Bits              # set for 24 bits a pixel
    breaks: Sequence[str] = ()      # intervals that no panel driver can keep
    pll_dividers: int = 0   # the address of an i.MX8M video PLL's
    # Words that firmware or the silicon has put in registers, by address
    presets: Mapping[int, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Board:
    name: str               # the overlay's
    dtb: str                # Debian's name for the board's own
    edits: str              # in kunit/emulated
    host: Host
    pins: Mapping[str, Pin]
    bridge: Optional[Bridge] = None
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

BCM2711 = Host(
    arch="arm64", machine="-M raspi4b -global bcm2838.enabled-cpus=1",
    options="console=ttyAMA0 nr_cpus=1",
    drivers=("i2c-registers", "i2c-mux-pinctrl", "pwm-bcm2835", "vc4",
             "ti-sn65dsi83", "fixed"),
    drm="vc4", pixel_clock="", link_clock="plld_dsi1",
    sending=Bits("-002c", 0x09, 0x01), dual=Bits("-002c", 0x18, 0x10, True),
    deep=Bits("-002c", 0x18, 0x0c),
    # DSI1's ID, and "empty" in the status of each of the HVS's channels
    presets={0x3f70008c: 0x00647369,
             **{0x3f400048 + 0x10 * channel: 1 << 28 for channel in range(3)}})

A20 = Host(
    arch="armhf", machine="-M bpim2u",
    options="console=ttyS0 maxcpus=1 mem=512M",
    drivers=("panel-lvds", "sun4i-frontend", "sun4i-backend", "sun4i-tcon",
             "sun4i-drm", "pwm-sun4i"),
    drm="sun4i-drm", pixel_clock="tcon0-pixel-clock",
    link_clock="tcon0-ch0-sclk", sending=Bits("1c0c000", 0x84, 1 << 31),
    dual=Bits("1c0c000", 0x84, 1 << 30),
    deep=Bits("1c0c000", 0x84, 1 << 26, True),
    # It starts the link before it calls the panel, and stops it afterwards.
    breaks=("vdd_to_link", "link_off_to_vdd_off"))

BOARDS = {board.name: board for board in (
    Board("mba8mpxl", "imx8mp-tqma8mpql-mba8mpxl", "imx8mp.dtsi", IMX8MP,
          {"vdd": Pin("30220000.gpio", 20), "vled": Pin("30210000.gpio", 6),
           "enable": Pin("30220000.gpio", 19)}),
    Board("imx8mp-evk", "imx8mp-evk", "imx8mp-evk.dtsi", IMX8MP,
          {"vled": Pin("2-0020", 1)},
          # Its input register cannot follow its outputs: it shows VLED as on.
          chips=[Chip("i2c-bus.2", 0x20, b"\x02")]),
    Board("udoo", "imx6q-udoo", "imx6q.dtsi", IMX6Q,
          {"vdd": Pin("209c000.gpio", 2), "enable": Pin("209c000.gpio", 4)},
          pwm=False, dual=False),
    Board("cm4-sn65dsi83", "bcm2711-rpi-cm4-io", "bcm2711.dtsi", BCM2711,
          {"vdd": Pin("fe200000.gpio", 23), "vled": Pin("fe200000.gpio", 24),
           "enable": Pin("fe200000.gpio", 25)},
          bridge=Bridge(Pin("fe200000.gpio", 22))),
    Board("a20-lime2", "sun7i-a20-olinuxino-lime2", "a20.dtsi", A20,
          {"vdd": Pin("71c20800.pinctrl", 7 * 32 + 8),
           "enable": Pin("71c20800.pinctrl", 7 * 32 + 7)}, dual=False),
)}


def named(typed: str) -> Board:
    if typed.lower() not in BOARDS:
        raise Failure(f'board "{typed}" is not emulated; use one of:'
                      + "".join(f"\n  {name}" for name in BOARDS))
    return BOARDS[typed.lower()]
