# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
# Each finding of panel-doctor, from a set-up that is really broken; and the status file.

# diagnoses STATUS PATTERN...
diagnoses() {
	status=0
	report=$(panel-doctor 2>&1) || status=$?
	[ $status = "$1" ] || fail "exit status $status: $report"
	shift
	has "$report" "$@"
}

is_content() {
	board plug "$1" "$2"
	board on
	edges=$(cat "$BOARD/edges")
	diagnoses 0 'No fault found' 'vboard_pixel runs at'
	[ "$(cat "$BOARD/edges")" = "$edges" ]
}

run is_content "$EDP" aux_bus
run is_content "$LVDS" stock_pwm

finds_before_a_modeset() {
	board plug "$LVDS" "$1"
	shift
	diagnoses 1 "$@"
}

run diagnoses 1 'no overlay is applied'
run finds_before_a_modeset misspelt '"auo,b156xtn02"' 'nearest is "auo,b156xtn02.0"'
run finds_before_a_modeset panel_disabled '/board/panel is disabled'
run finds_before_a_modeset vesa_24 'probe was refused: *data-mapping is "vesa-24"'
run finds_before_a_modeset pwm_disabled 'deferred: board:panel*board:backlight waits*/board/pwm'
run finds_before_a_modeset display_disabled 'no display controller has made a connector'
run finds_before_a_modeset plain 'nothing has set a mode'

finds_after_a_modeset() {
	excuse
	board plug "$LVDS" "$1"
	board on
	shift
	diagnoses 1 "$@"
}

run finds_after_a_modeset stock_fast 'runs at 40000 Hz, and the panel takes 200 to 10000'
run finds_after_a_modeset stock_dim 'duty is 2 %, and the panel needs 5'
run finds_after_a_modeset wrong_panel 'wrong panel is fitted: *B121EW07 V0' 'auo,b121ew07-v0'
run finds_after_a_modeset wrong_clock '74250 kHz, not the mode?s 76500; that is within' '<74250000>'

finds_a_clock_out_of_range() {
	excuse
	board plug b121ew07-v0 wrong_clock
	board on
	diagnoses 1 '74250 kHz*outside the panel?s 62000 to 72000'
}

run finds_a_clock_out_of_range

finds_the_backlight_off() {
	board plug "$LVDS" plain
	board on
	put "$2" "$LIGHT/$1"
	diagnoses 1 "$3"
}

run finds_the_backlight_off brightness 0 'the brightness is 0'
run finds_the_backlight_off bl_power 4 'the backlight is switched off'

finds_the_display_blanked() {
	board plug "$LVDS" console
	await light 1
	put 4 /sys/class/graphics/fb0/blank
	diagnoses 1 'the display is blanked'
}

run finds_the_display_blanked

finds_no_hpd() {
	excuse
	board plug "$EDP" plain
	put 9999 "$BOARD/hpd_ms"
	board on
	diagnoses 1 'did not come up: *no HPD*no-hpd'
}

run finds_no_hpd

finds_a_dead_pwm() {
	board plug "$LVDS" plain
	put $((1 << 13)) "$BOARD/faults" # VB_FAULT(VB_PIN_PWM, 1)
	board on
	diagnoses 1 'did not light: *pwms does not respond'
}

run finds_a_dead_pwm

finds_no_aux_host() {
	board describe "$EDP" aux_bus
	diagnoses 1 'has no device'
}

run finds_no_aux_host

finds_another_driver() {
	rmmod panel_auo
	modprobe panel-lvds
	board plug "$LVDS" lvds_stolen
	has "$(readlink "$PLATFORM/devices/board:panel/driver")" panel-lvds
	modprobe panel-auo
	diagnoses 1 'bound to another driver, panel-lvds'
	board unplug
	rmmod panel_lvds
}

run finds_another_driver

finds_the_module_astray() {
	rmmod panel_auo
	board plug "$LVDS" plain
	diagnoses 1 'installed but not loaded'

	module=/lib/modules/$(uname -r)/panel-auo.ko
	mv "$module" /tmp/good.ko
	trap 'rm -rf /lib/modules/5.10.0; mv /tmp/good.ko "$module"' EXIT
	diagnoses 1 'is not installed'

	mkdir /lib/modules/5.10.0
	cp /tmp/good.ko /lib/modules/5.10.0/panel-auo.ko
	diagnoses 1 'built for 5.10.0'

	release=$(uname -r)
	at=$(strings -t d /tmp/good.ko | awk '/vermagic=/ { print $1 + length("vermagic="); exit }')
	cp /tmp/good.ko "$module"
	printf 4 | dd of="$module" bs=1 seek="$at" conv=notrunc
	refused insmod "$module"
	diagnoses 1 "built for 4${release#?}"
}

run finds_the_module_astray

asks_for_root_and_debugfs() {
	board plug "$LVDS" plain
	mkdir -p /etc
	echo 'nobody:x:65534:65534::/:/bin/sh' >/etc/passwd
	has "$(su nobody -c 'PATH=/bin panel-doctor' || echo "exit $?")" 'needs root*exit 2'

	umount /sys/kernel/debug
	trap 'mount -t debugfs none /sys/kernel/debug' EXIT
	diagnoses 2 'needs debugfs'
}

run asks_for_root_and_debugfs

shows_the_pattern() {
	board plug "$LVDS" plain
	(sleep 60; echo) | panel-doctor --pattern &
	await light 1
	has "$(head -n 1 "$BOARD/frame")" ':c0c0c0 '
	wait $!
}

run shows_the_pattern

status_has_every_key() {
	board plug "$DUAL" sn65dsi8x_pi
	status=/sys/kernel/debug/panel-auo/board:panel/status
	has "$(cat $status)" 'edid: unread' 'state: off' 'vdd_off: unmeasured' 'lit: no'

	board on
	board off
	board on
	put 255 "$LIGHT/brightness"
	has "$(cat $status)" 'model: B140RW02 V2' 'mode: 1600x900 h ' \
		'mode_source: auo,pixel-clock-hz' 'clock_khz: 100000 (limit 76272 to 112600)' \
		'edid: expected' 'edid_identity: AUO 0x223e 1600x900' 'edid_suggests: none' \
		'state: enabled' 'vdd_to_link: [45]?.??? ms (limit 10 to 50)' \
		'link_to_light: 25?.??? ms (limit 250 or more)' 'dark_to_link_off: 20?.??? ms' \
		'link_off_to_vdd_off: 1?.??? ms (limit 0 to 50)' 'vdd_off: 51?.??? ms (limit 510 or' \
		'backlight: board:backlight' 'lit: yes' 'pwm_hz_limits: 200 20000' \
		'pwm_least_duty: 5' 'pwm_hz: 1000' 'pwm_duty: 100.0 %' 'vled_to_pwm: 2??.??? ms' \
		'pwm_to_enable: ??.??? ms (limit 10 to 180)' 'enable_to_pwm_off: 1?.??? ms' \
		'pwm_to_vled_off: 1?.??? ms'
}

run status_has_every_key
