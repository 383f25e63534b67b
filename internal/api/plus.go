package api

import (
	"strings"

	"github.com/miftah-auth/miftah/internal/text/email"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

// restorePluses mends the phones and addresses of a URL-encoded form whose
// sender left + unescaped, so that it arrived as a space. A value that can be
// read as it came is left alone.
func restorePluses(f form) {
	region, _ := phone.RegionOf(trim(f["phone_code"].text))
	for _, name := range []string{"phone", "phone_number", "whatsapp", "email", "auth", "credential"} {
		v, ok := f[name]
		if !ok || !strings.Contains(v.text, " ") {
			continue
		}
		typed := trim(v.text)
		if strings.Contains(typed, "@") {
			if mended := strings.ReplaceAll(typed, " ", "+"); email.Valid(email.Clean(mended)) {
				v.text = mended
			}
		} else if _, err := phone.Parse(typed, region); err != nil && (v.text[0] == ' ' || strings.HasSuffix(v.text, " ")) {
			if _, err := phone.Parse("+"+typed, region); err == nil {
				v.text = "+" + typed
			}
		}
		f[name] = v
	}
}
