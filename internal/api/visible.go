package api

import (
	"strconv"
	"unicode"
)

// MaxVisible is Max for a phone, which does not count the direction marks and
// other invisible characters that come with one that is pasted.
func (in *Input) MaxVisible(n int) *Input {
	visible := 0
	for _, r := range in.text {
		if !unicode.Is(unicode.Cf, r) {
			visible++
		}
	}
	return in.Check(visible <= n, "max", strconv.Itoa(n))
}
