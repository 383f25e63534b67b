package sms

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
)

// Router knows the configured providers, and which of them serve a number.
type Router struct {
	providers map[string]*provider
	routes    Routes
	timeout   time.Duration
	now       clock
}

// NewRouter checks the settings. Its errors name the variable at fault.
func NewRouter(config Config, opts Options) (*Router, error) {
	if config.Timeout < 0 {
		return nil, errors.New("MIFTAH_SMS_TIMEOUT: want a positive duration, such as 10s")
	}
	r := &Router{
		providers: map[string]*provider{Console: {name: Console, sender: console{opts.Console}}},
		timeout:   cmp.Or(config.Timeout, 10*time.Second),
		now:       opts.Now,
	}

	var builtIn []string
	for _, s := range config.providers() {
		p, err := s.provider(r.now)
		if err != nil {
			return nil, err
		}
		if p != nil && r.Has(p.name) {
			return nil, fmt.Errorf("%s%s_URL: a built-in provider has that name", describedPrefix, strings.ToUpper(p.name))
		}
		if p != nil {
			r.providers[p.name] = p
			builtIn = append(builtIn, p.name)
		}
	}

	own := slices.Sorted(maps.Keys(opts.Senders))
	for _, name := range own {
		switch {
		case !namePattern.MatchString(name):
			return nil, fmt.Errorf("SMS sender %q: want a name of lower-case letters, digits, - and _", name)
		case r.providers[name] != nil:
			return nil, fmt.Errorf("SMS sender %q: a provider in the settings has that name", name)
		case opts.Senders[name] == nil:
			return nil, fmt.Errorf("SMS sender %q is nil", name)
		}
		r.providers[name] = &provider{name: name, sender: opts.Senders[name]}
	}

	if err := r.setRoutes(config.Routes, slices.Concat(own, builtIn)); err != nil {
		return nil, fmt.Errorf("MIFTAH_SMS_ROUTES: %w", err)
	}
	return r, nil
}

func (r *Router) setRoutes(setting string, configured []string) (err error) {
	if strings.TrimSpace(setting) == "" {
		if len(configured) == 0 {
			configured = []string{Console}
		}
		r.routes = Routes{anywhere: configured}
		return nil
	}

	if r.routes, err = ParseRoutes(setting); err != nil {
		return err
	}
	for _, key := range slices.Sorted(maps.Keys(r.routes)) {
		for _, name := range r.routes[key] {
			if !r.Has(name) {
				return fmt.Errorf("the route for %s names %s, which is not configured (these are: %s)",
					key, name, strings.Join(append(configured, Console), ", "))
			}
		}
	}
	return nil
}

// Has reports whether a provider is configured.
func (r *Router) Has(name string) bool {
	return r.providers[name] != nil
}

// Route gives the key of a number's route and the providers on it that can
// reach the number, in order. There are none when it has no route.
func (r *Router) Route(to string) (key string, providers []string) {
	key = r.routes.Match(to)
	for _, name := range r.routes[key] {
		if !r.providers[name].syriaOnly || strings.HasPrefix(to, syriaPrefix) {
			providers = append(providers, name)
		}
	}
	return key, providers
}

// Order moves the providers that keep failing to the end, where they are
// tried only when nothing else is left.
func (r *Router) Order(providers []string) []string {
	var healthy, failing []string
	for _, name := range providers {
		if r.providers[name].breaker.admit(r.now()) {
			healthy = append(healthy, name)
		} else {
			failing = append(failing, name)
		}
	}
	return append(healthy, failing...)
}
