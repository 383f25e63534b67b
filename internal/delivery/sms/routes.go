package sms

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/miftah-auth/miftah/internal/text/phone"
)

const anywhere = "*"

var (
	prefixPattern = regexp.MustCompile(`^\+[1-9][0-9]{0,14}$`)
	namePattern   = regexp.MustCompile(`^[a-z][a-z0-9_-]*$`)
)

// Routes maps a prefix ("+96394"), a country ("SY") or "*" to providers, in
// the order in which they are tried.
type Routes map[string][]string

// ParseRoutes reads a value such as "+96394=mtn,syriatel;SY=syriatel;*=twilio".
func ParseRoutes(s string) (Routes, error) {
	routes := Routes{}
	for route := range strings.SplitSeq(s, ";") {
		if route = strings.TrimSpace(route); route == "" {
			continue
		}
		key, list, ok := strings.Cut(route, "=")
		key = strings.ToUpper(strings.TrimSpace(key))
		switch {
		case !ok:
			return nil, fmt.Errorf("%q has no \"=\": want a route such as SY=syriatel,mtn", route)
		case !isRouteKey(key):
			return nil, fmt.Errorf("%q is not a prefix (+96394), a country (SY) or *", key)
		case routes[key] != nil:
			return nil, fmt.Errorf("%s has two routes", key)
		}

		for name := range strings.SplitSeq(list, ",") {
			name = strings.ToLower(strings.TrimSpace(name))
			if !namePattern.MatchString(name) {
				return nil, fmt.Errorf("the route for %s: %q is not a provider's name", key, name)
			}
			if slices.Contains(routes[key], name) {
				return nil, fmt.Errorf("the route for %s names %s twice", key, name)
			}
			routes[key] = append(routes[key], name)
		}
	}
	if len(routes) == 0 {
		return nil, errors.New("want at least one route, such as SY=syriatel,mtn")
	}
	return routes, nil
}

func isRouteKey(key string) bool {
	if key == anywhere || prefixPattern.MatchString(key) {
		return true
	}
	region, ok := phone.RegionOf(key)
	return ok && region == key
}

// Match gives the key of the route for a number in E.164: the longest prefix,
// then the country, then "*". It is empty when there is no route.
func (r Routes) Match(to string) string {
	for n := len(to); n > 1; n-- {
		if r[to[:n]] != nil {
			return to[:n]
		}
	}
	if region := phone.Region(to); r[region] != nil {
		return region
	}
	if r[anywhere] != nil {
		return anywhere
	}
	return ""
}
