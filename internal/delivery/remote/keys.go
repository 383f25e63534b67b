package remote

import (
	"encoding/base64"
	"strings"
)

// ShortestKey keeps short values out of the secrets: masking them would garble an error.
const ShortestKey = 6

// Keys lists the parts of the endpoint's URL where gateways put their keys.
func (e Endpoint) Keys() []string {
	parts := strings.Split(e.URL.Path, "/")
	for _, values := range e.URL.Query() {
		parts = append(parts, values...)
	}

	var keys []string
	for _, part := range parts {
		if len(part) >= ShortestKey {
			keys = append(keys, part)
		}
	}
	if password, ok := e.URL.User.Password(); ok {
		keys = append(keys, password, BasicAuth(e.URL.User.Username(), password))
	}
	return keys
}

// BasicAuth is what follows "Basic " in an Authorization header.
func BasicAuth(username, password string) string {
	return base64.StdEncoding.EncodeToString([]byte(username + ":" + password))
}
