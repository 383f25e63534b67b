package sms

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

const syriaPrefix = "+963"

// Warnings lists what an operator should know about the routes at start-up.
func (r *Router) Warnings() []string {
	routed := map[string]bool{}
	for _, providers := range r.routes {
		for _, name := range providers {
			routed[name] = true
		}
	}

	var lines []string
	if routed[Console] {
		lines = append(lines, "SMS goes to the console: codes are printed here and reach no phone. See docs/guides/delivery.md.")
	}
	if r.syriaGoesToTwilioAlone() {
		lines = append(lines, "Syrian numbers go to Twilio alone, and Twilio does not deliver to +963. Add another provider: see docs/guides/delivery.md.")
	}
	for _, name := range slices.Sorted(maps.Keys(r.providers)) {
		if !routed[name] && name != Console {
			lines = append(lines, fmt.Sprintf("The SMS provider %s is configured, but MIFTAH_SMS_ROUTES never names it.", name))
		}
		if warning := r.providers[name].warning; warning != "" {
			lines = append(lines, warning)
		}
	}
	return lines
}

// ReachesEveryCountry reports whether a number of any country would be sent a real SMS.
func (r *Router) ReachesEveryCountry() bool {
	return slices.ContainsFunc(r.routes[anywhere], func(name string) bool { return name != Console && !r.providers[name].syriaOnly })
}

func (r *Router) syriaGoesToTwilioAlone() bool {
	// One number for each mobile prefix, and for each Syrian prefix with a route.
	var samples []string
	for _, prefix := range strings.Fields("50 91 92 93 94 95 96 97 98 99") {
		samples = append(samples, syriaPrefix+prefix+"0000000")
	}
	for key := range r.routes {
		if strings.HasPrefix(key, syriaPrefix) {
			samples = append(samples, key)
		}
	}

	return slices.ContainsFunc(samples, func(to string) bool {
		_, providers := r.Route(to)
		return slices.Equal(providers, []string{Twilio})
	})
}
