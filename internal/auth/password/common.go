package password

import (
	"slices"
	"strings"

	"github.com/trustelem/zxcvbn/frequency"
)

// Common reports whether a password, in any case, is among zxcvbn's 30,000 most
// used ones. The list is static data in the binary, and a scan of it costs far
// less than the hash that follows, so no index is built.
func Common(plain string) bool {
	return slices.Contains(commonPasswords(), strings.ToLower(plain))
}

func commonPasswords() []string {
	return frequency.FrequencyLists["passwords"]
}
