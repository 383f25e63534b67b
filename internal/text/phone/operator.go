package phone

import "strings"

// Operator names the Syrian operator whose range a stored number, or its first
// six characters, is in. For any other number it gives the dial code, as in +49.
func Operator(stored string) string {
	dialCode, national := Split(stored)
	if dialCode == syriaCode && len(national) >= 2 {
		for _, o := range [...]struct{ name, prefixes string }{
			{"Syriatel", " 93 98 99"}, {"MTN", " 94 95 96 97"}, {"Wafa", " 91 92"}, {"Rcell", " 50"},
		} {
			if strings.Contains(o.prefixes, " "+national[:2]) {
				return o.name
			}
		}
	}
	if dialCode == "" {
		return ""
	}
	return "+" + dialCode
}
