# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
# With fw_devlink off, the reason for a deferred probe is the driver's own.

names_what_it_waits_for() {
	board describe "$LVDS" plain
	for part in pins pwm ddc vdd vled backlight panel display; do
		[ $part = "$1" ] || board add $part
	done
	has "$(cat /sys/kernel/debug/devices_deferred)" "board:$2?*$3: waiting for /board/$1: load"

	board add "$1"
	board on
	is_lit
}

run names_what_it_waits_for pins backlight enable-gpios
run names_what_it_waits_for pwm backlight pwms
run names_what_it_waits_for vled backlight power-supply
run names_what_it_waits_for vdd panel power-supply
run names_what_it_waits_for backlight panel backlight
