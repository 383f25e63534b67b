package phone

// minDigits is the shortest international number that any API stores.
const minDigits = 8

// MissingPlus reads digits as an international number that was typed without its
// plus. It never takes a Syrian mobile for one.
func MissingPlus(typed string) (stored string, ok bool) {
	digits := Clean(typed)
	if len(digits) < minDigits || len(digits) > maxDigits || digits[0] == '0' || !allDigits(digits) {
		return "", false
	}
	if r, _ := read(digits, syria); r.kind == kindMobile {
		return "", false
	}
	return Loose("+" + digits), true
}

// RestorePlus gives a foreign mobile the plus that it was typed without. Anything
// else comes back unchanged, as does a number short enough to be a mistyped Syrian one.
func RestorePlus(typed string) string {
	if stored, ok := MissingPlus(typed); ok && len(Clean(typed)) > documentedLength {
		if number, _ := Parse(stored, ""); number.Mobile {
			return stored
		}
	}
	return typed
}
