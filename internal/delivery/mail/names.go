package mail

import (
	"cmp"
	"fmt"
	netmail "net/mail"
	"net/url"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/net/idna"
)

var (
	heloPattern = regexp.MustCompile(`^([A-Za-z0-9.-]+|\[[A-Za-z0-9.:]+\])$`)

	// fullName has a dot, and is no IP address.
	fullName = regexp.MustCompile(`^([a-z0-9-]+\.)+[a-z][a-z0-9-]*$`)
)

// greeting is the name to give in EHLO. Servers refuse or mark down one that is
// not fully qualified, as a machine's own seldom is.
func (c Config) greeting(dashboards string, from netmail.Address) string {
	if chosen := cmp.Or(c.HELO, dashboards); chosen != "" {
		return chosen
	}
	var public string
	if u, err := url.Parse(c.PublicURL); err == nil {
		public = u.Hostname()
	}
	_, domain := splitAddress(from.Address)
	for _, name := range []string{public, domain} {
		if ascii, err := idna.Lookup.ToASCII(name); err == nil && fullName.MatchString(ascii) {
			return ascii
		}
	}
	return "[127.0.0.1]"
}

// forTheWire spells an address with its domain in punycode, which every server takes.
func forTheWire(a netmail.Address) (netmail.Address, error) {
	local, domain := splitAddress(a.Address)
	if isASCII(domain) {
		return a, nil
	}
	ascii, err := idna.Lookup.ToASCII(domain)
	if err != nil {
		return a, fmt.Errorf("%s is not a domain: %w", domain, err)
	}
	a.Address = local + ascii
	return a, nil
}

// splitAddress cuts after the last @.
func splitAddress(address string) (local, domain string) {
	at := strings.LastIndex(address, "@") + 1
	return address[:at], address[at:]
}

func isASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r > unicode.MaxASCII })
}
