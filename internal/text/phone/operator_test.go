package phone_test

import (
	"testing"

	"github.com/miftah-auth/miftah/internal/text/phone"
)

func TestOperatorNamesSyrianRangesAndElseTheDialCode(t *testing.T) {
	t.Parallel()
	for stored, want := range map[string]string{
		"+963933567890": "Syriatel", "+96399": "Syriatel", "+963944567890": "MTN", "+96397": "MTN", "+96391": "Wafa", "+96350": "Rcell",
		"+963112345678": "+963", "+9639": "+963", "+4915112345678": "+49", "+12025": "+1", "0944": "", "": "",
	} {
		if got := phone.Operator(stored); got != want {
			t.Errorf("Operator(%q) = %q, want %q", stored, got, want)
		}
	}
}
