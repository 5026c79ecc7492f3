# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
# kmemleak over many loads, every tenth with a modeset and an EDID read.

# kmemleak reports an object only once it is 5 s old, and unchanged between two scans.
leaks() {
	for _ in 1 2; do
		sleep 6
		echo scan >/sys/kernel/debug/kmemleak
	done
	cat /sys/kernel/debug/kmemleak
}

load_cycles_leak_nothing() {
	board plug "$LVDS" plain
	put board:display "$PLATFORM/drivers/vboard-display/unbind"
	module=/lib/modules/$(uname -r)/panel-auo.ko

	left=$1
	while [ "$left" -gt 0 ]; do
		rmmod panel_auo
		insmod "$module"
		[ -e "$PLATFORM/devices/board:panel/driver" ]
		if [ $((left % 10)) = 0 ]; then
			put board:display "$PLATFORM/drivers/vboard-display/bind"
			board on
			is_lit
			put board:display "$PLATFORM/drivers/vboard-display/unbind"
		fi
		left=$((left - 1))
	done

	found=$(leaks)
	[ -z "$found" ] || fail "$found"
}

run load_cycles_leak_nothing 100
