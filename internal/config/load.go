package config

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/caarlos0/env/v11"

	"github.com/miftah-auth/miftah/internal/delivery/sms"
)

const prefix = "MIFTAH_"

// Load reads the settings from NAME=value pairs, as os.Environ gives them.
func Load(environ []string) (*Config, error) {
	given := env.ToMap(environ)
	maps.DeleteFunc(given, func(name, _ string) bool { return !strings.HasPrefix(name, prefix) })

	applyStrict(given)
	described := sms.ReadDescribed(given)

	known, err := Names()
	if err != nil {
		return nil, err
	}
	var (
		unknown  []string
		problems []error
	)
	// The parser's errors name Go fields, so each variable is tried alone first.
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if !slices.Contains(known, name) {
			unknown = append(unknown, name)
		} else if _, err := parse(map[string]string{name: given[name]}); err != nil {
			problems = append(problems, fmt.Errorf("%s: %w", name, err))
		}
	}
	if len(problems) > 0 {
		return nil, errors.Join(problems...)
	}

	c, err := parse(given)
	if err != nil {
		return nil, err
	}
	c.Unknown, c.Delivery.SMS.Described = unknown, described
	c.normalise()
	if err := c.check(); err != nil {
		return nil, err
	}
	return c, nil
}

// Names lists the variable of every setting.
func Names() ([]string, error) {
	params, err := env.GetFieldParamsWithOptions(&Config{}, options(map[string]string{}))
	names := make([]string, len(params))
	for i, p := range params {
		names[i] = p.Key
	}
	return names, err
}

func parse(given map[string]string) (*Config, error) {
	c := &Config{}
	err := env.ParseWithOptions(c, options(given))
	if inner, ok := errors.AsType[env.ParseError](err); ok {
		return nil, inner.Err
	}
	return c, err
}

func options(given map[string]string) env.Options {
	return env.Options{
		Prefix:      prefix,
		Environment: given,
		FuncMap: map[reflect.Type]env.ParserFunc{
			reflect.TypeFor[bool]():          func(s string) (any, error) { return parseSwitch(s) },
			reflect.TypeFor[int]():           func(s string) (any, error) { return parseInt(s) },
			reflect.TypeFor[time.Duration](): func(s string) (any, error) { return parseDuration(s) },
		},
	}
}

func (c *Config) normalise() {
	for _, list := range []*[]string{&c.APIs, &c.CORSOrigins, &c.AdminEmails, &c.V1LoginOrder} {
		for i, item := range *list {
			(*list)[i] = strings.TrimSuffix(strings.ToLower(strings.TrimSpace(item)), "/")
		}
		*list = slices.DeleteFunc(*list, func(item string) bool { return item == "" })
	}
	c.CodeResend = strings.ToLower(strings.TrimSpace(c.CodeResend))
	c.PublicURL = strings.TrimSuffix(c.PublicURL, "/")
	c.SyrianPhoneRule = strings.ToLower(strings.TrimSpace(c.SyrianPhoneRule))
}
