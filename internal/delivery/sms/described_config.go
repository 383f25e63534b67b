package sms

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/miftah-auth/miftah/internal/delivery/remote"
	"github.com/miftah-auth/miftah/internal/delivery/trust"
)

const describedPrefix = "MIFTAH_SMS_HTTP_"

var describedVariable = regexp.MustCompile(`^` + describedPrefix + `([A-Z][A-Z0-9_]*?)_(URL|METHOD|HEADERS|BODY|SUCCESS|PRESET|TOKEN|CA_FILE|PIN)$`)

// DescribedConfig is a gateway whose request is spelled out in settings.
type DescribedConfig struct {
	Name    string // as routes have it
	Preset  string
	Token   string
	URL     string
	Method  string
	Headers string // lines of "Name: value"
	Body    string
	Success string // a regular expression for the reply
	Trust   trust.Config
}

// ReadDescribed takes the MIFTAH_SMS_HTTP_<NAME>_… settings out of variables,
// and gives their senders in the order of their names.
func ReadDescribed(variables map[string]string) []DescribedConfig {
	byName := map[string]DescribedConfig{}
	for variable, value := range variables {
		match := describedVariable.FindStringSubmatch(variable)
		if match == nil {
			continue
		}
		delete(variables, variable)
		if value == "" {
			continue
		}
		c := byName[match[1]]
		c.Name = strings.ToLower(match[1])
		*map[string]*string{
			"URL": &c.URL, "METHOD": &c.Method, "HEADERS": &c.Headers, "BODY": &c.Body, "SUCCESS": &c.Success,
			"PRESET": &c.Preset, "TOKEN": &c.Token, "CA_FILE": &c.Trust.CAFile, "PIN": &c.Trust.Pin,
		}[match[2]] = value
		byName[match[1]] = c
	}
	return slices.SortedFunc(maps.Values(byName), func(a, b DescribedConfig) int { return cmp.Compare(a.Name, b.Name) })
}

// presets describe known gateways, but for the URL, which is each customer's own.
func presets() map[string]DescribedConfig {
	return map[string]DescribedConfig{
		"ultramsg": {Body: "token={token}&to={to}&body={text}&priority=0", Success: `"sent"\s*:\s*"?true`},
		"greenapi": {Body: `{"chatId":"{to_digits}@c.us","message":"{text}"}`, Success: `"idMessage"\s*:\s*"[^"]`},
		"traccar":  {Body: `{"to":"{to}","message":"{text}"}`, Headers: "Authorization: {token}"},
	}
}

// withPreset fills in what the operator left out. Of two headers with one name, the later wins.
func (c DescribedConfig) withPreset() (DescribedConfig, error) {
	if c.Preset == "" {
		return c, nil
	}
	preset, ok := presets()[strings.ToLower(strings.TrimSpace(c.Preset))]
	if !ok {
		return c, fmt.Errorf("PRESET: want one of %s", strings.Join(slices.Sorted(maps.Keys(presets())), ", "))
	}
	c.Headers, c.Body, c.Success = preset.Headers+"\n"+c.Headers, cmp.Or(c.Body, preset.Body), cmp.Or(c.Success, preset.Success)
	if u, err := url.Parse(c.URL); err == nil && !markPattern.MatchString(u.Query().Get("token")) { // as UltraMsg's console shows it
		c.Token = cmp.Or(c.Token, u.Query().Get("token"))
	}
	return c, nil
}

func (c DescribedConfig) provider(clock) (*provider, error) {
	prefix := describedPrefix + strings.ToUpper(c.Name) + "_"
	if err := require(prefix, need{"URL", c.URL}); err != nil {
		return nil, err
	}
	if c.Name == Twilio { // its receipts go by the name
		return nil, errors.New(prefix + "URL: a built-in provider has that name")
	}
	api, err := remote.New(prefix, c.URL, c.Trust)
	if err != nil {
		return nil, err
	}
	s, err := newDescribed(c, api)
	if err != nil {
		return nil, fmt.Errorf("%s%w", prefix, err)
	}
	return &provider{name: c.Name, api: api, sender: s, secrets: s.secrets()}, nil
}
