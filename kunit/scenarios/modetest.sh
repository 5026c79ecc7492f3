# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
# The panels as user space sees them, through Debian's modetest.

lights() {
	board plug "$1" "$2"
	show_pattern 0
	is_lit
	has "$(cat /tmp/connector)" "connected?$3-[0-9]*?$4?" "#0 $5 flags: nhsync, nvsync; type: pref"
	# The pattern's first bar is grey, at 6 bits a colour.
	has "$(head -n 1 "$BOARD/frame")" ':c0c0c0 '
	hide_pattern
	is_off
}

B121EW03='1280x800 59.97 1280 1301 1333 1408 800 804 808 816 68900'
B121EW07='1280x800 59.97 1280 1328 1360 1408 800 803 809 816 68900'
B140RW02='1600x900 60.00 1600 1664 1706 1970 900 903 906 912 107800'
B156XTN02='1366x768 60.07 1366 1382 1398 1580 768 771 785 806 76500'
B125HAN02='1920x1080 60.05 1920 1936 1952 2104 1080 1083 1097 1116 141000'

run lights b121ew03-v3 plain LVDS 261x163 "$B121EW03"
run lights b121ew07-v0 plain LVDS 261x163 "$B121EW07"
run lights b140rw02-v2 plain LVDS 309x174 "$B140RW02"
run lights b156xtn02.0 plain LVDS 344x193 "$B156XTN02"
run lights b125han02.0 aux_bus eDP 276x155 "$B125HAN02"
run lights b140rw02-v2 sn65dsi8x LVDS 309x174 "$B140RW02"
run lights b125han02.0 sn65dsi8x_aux_bus eDP 276x155 "$B125HAN02"

dpms_keeps_the_brightness() {
	board plug "$1" plain
	board on
	put 33 "$LIGHT/brightness"
	duty=$(grep 'PWM duty' "$BOARD/rules")
	id=$(modetest -M vboard -c | awk '$3 == "connected" { print $1 }')

	modetest -M vboard -w "$id:DPMS:3"
	is_off
	put 0 "$LIGHT/bl_power"
	is_off
	modetest -M vboard -w "$id:DPMS:0"
	is_lit
	has "$(cat "$BOARD/rules")" "$duty"
}

run dpms_keeps_the_brightness "$LVDS"
run dpms_keeps_the_brightness "$EDP"

changes_mode() {
	board plug "$EDP" plain
	board on
	show_pattern 1
	sleep 2
	is_lit
	has "$(cat "$BOARD/rules")" '94000 kHz?ok' '40.03* Hz?ok' 'VDD off time*ms?ok'
	hide_pattern
}

run changes_mode

console_lights_and_blanks() {
	board plug "$LVDS" console
	await light 1
	put 4 /sys/class/graphics/fb0/blank
	is_off
	put 0 /sys/class/graphics/fb0/blank
	is_lit
}

run console_lights_and_blanks

# The EDID comes during the first modeset, when user space has read the connector already.
announces_the_edid() {
	board plug "$LVDS" "$1"
	modetest -M vboard -c >/dev/null
	read -r before </sys/kernel/uevent_seqnum
	board on
	board off
	board on
	read -r after </sys/kernel/uevent_seqnum
	[ $((after - before)) = "$2" ] || fail "$((after - before)) events"

	modetest -M vboard -c >/dev/null
	[ "$(cat /sys/class/drm/card*-LVDS-*/edid | wc -c)" = $((128 * $2)) ]
}

run announces_the_edid plain 1
run announces_the_edid no_ddc 0
