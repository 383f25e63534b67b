package sms

import (
	"context"
)

// Providers names those that are set up, the console aside.
func (r *Router) Providers() (names []string) {
	for name := range r.providers {
		if name != Console {
			names = append(names, name)
		}
	}
	return names
}

// Reach connects to a provider and checks its certificate, and makes no request.
// For a developer's sender, or one behind a proxy, it gives errors.ErrUnsupported.
func (r *Router) Reach(ctx context.Context, name string) error {
	ctx, cancel := context.WithTimeout(ctx, r.timeout)
	defer cancel()
	return r.providers[name].api.Reach(ctx)
}
