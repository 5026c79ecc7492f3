# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
# What the scenarios for panel-doctor share.

# diagnoses FAULTS PATTERN...: it finds that many faults. A pattern after "!" must not occur.
diagnoses() {
	status=0
	report=$(panel-doctor 2>&1) || status=$?
	[ $status = $(($1 > 0)) ] || fail "exit status $status: $report"
	has "$report" "
$([ "$1" = 0 ] && echo No || echo "$1") fault"
	shift
	for wanted; do
		case $wanted in
		!*) (has "$report" "${wanted#!}") >/dev/null && fail "'${wanted#!}' in: $report" ;;
		*) has "$report" "$wanted" ;;
		esac
	done
	return 0
}

# Earlier rigs had devices of the same names.
plug() {
	dmesg -c >/dev/null
	board plug "$1" "$2"
}

# before_a_modeset PANEL RIG FAULTS PATTERN...
before_a_modeset() {
	plug "$1" "$2"
	shift 2
	diagnoses "$@"
}

# after_a_modeset PANEL RIG FAULTS PATTERN...: the rig may break the datasheet.
after_a_modeset() {
	excuse
	plug "$1" "$2"
	board on
	shift 2
	diagnoses "$@"
}
