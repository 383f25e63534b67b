package sms

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/net/http/httpguts"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
	"github.com/miftah-auth/miftah/internal/delivery/remote"
)

// described sends the request that a DescribedConfig spells out.
type described struct {
	config    DescribedConfig
	api       remote.Endpoint
	headers   map[string]string
	format    format
	codesOnly bool
}

// newDescribed checks all that can be checked without sending. Its errors start
// with the end of a setting's name, and repeat no value.
func newDescribed(c DescribedConfig, api remote.Endpoint) (s *described, err error) {
	if c, err = c.withPreset(); err != nil {
		return nil, err
	}
	usualMethod := http.MethodPost
	if c.Body == "" {
		usualMethod = http.MethodGet
	}
	c.Method = cmp.Or(strings.ToUpper(strings.TrimSpace(c.Method)), usualMethod)

	s = &described{config: c, api: api}
	if s.headers, err = parseHeaders(c.Headers); err != nil {
		return nil, err
	}
	s.format = formatOf(s.headers["Content-Type"], c.Body)
	if c.Body != "" {
		s.headers["Content-Type"] = cmp.Or(s.headers["Content-Type"], s.format.contentType)
	}

	sample := marksOf(Message{To: "+963944000000", Text: "a \"text\"", Code: "012345", ID: "id"}, c.Token)
	headers := strings.Join(slices.Collect(maps.Values(s.headers)), "\n")
	if err := cmp.Or(sample.check("URL", c.URL), sample.check("HEADERS", headers), sample.check("BODY", c.Body)); err != nil {
		return nil, err
	}
	uses := func(mark string) bool { return strings.Contains(c.URL+headers+c.Body, mark) }
	s.codesOnly = !uses("{text}")
	_, badPattern := regexp.Compile(sample.fill(c.Success, regexp.QuoteMeta))

	switch {
	case !slices.Contains([]string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch}, c.Method):
		return nil, errors.New("METHOD: want GET, POST, PUT or PATCH")
	case uses("{token}") && c.Token == "":
		return nil, errors.New("TOKEN is required by this sender")
	case !uses("{to}") && !uses("{to_digits}"):
		return nil, errors.New("BODY, or the URL, must hold {to} or {to_digits}")
	case !uses("{text}") && !uses("{code}"):
		return nil, errors.New("BODY, or the URL, must hold {text} or {code}")
	case c.Body != "" && s.format.contentType == jsonType && !json.Valid([]byte(sample.fill(c.Body, s.format.escape))):
		return nil, errors.New(`BODY is not valid JSON; a placeholder goes inside quotes, as in "{text}"`)
	case badPattern != nil:
		return nil, fmt.Errorf("SUCCESS: %w", badPattern)
	}
	return s, nil
}

// parseHeaders also takes a written \n for the end of a line: not every way to set a variable allows a real one.
func parseHeaders(lines string) (map[string]string, error) {
	headers := map[string]string{}
	for line := range strings.Lines(strings.ReplaceAll(lines, `\n`, "\n")) {
		if line = strings.TrimSpace(line); line == "" {
			continue
		}
		name, value, ok := strings.Cut(line, ":")
		if !ok || !httpguts.ValidHeaderFieldName(name) || !httpguts.ValidHeaderFieldValue(value) {
			return nil, errors.New(`HEADERS: want lines of "Name: value"`)
		}
		headers[http.CanonicalHeaderKey(name)] = strings.TrimSpace(value)
	}
	return headers, nil
}

// secrets lists each fixed value of the request that is long enough to be a key.
func (s *described) secrets() []string {
	values := s.format.valuesIn(s.config.Body)
	for name, value := range s.headers {
		if name != "Content-Type" && name != "Accept" {
			values = append(values, value, value[strings.LastIndex(value, " ")+1:]) // with and without its scheme
		}
	}
	values = slices.DeleteFunc(values, func(value string) bool { return len(value) < remote.ShortestKey })
	return slices.Concat(values, s.api.Keys(), []string{s.config.Token})
}

func (s *described) Send(ctx context.Context, m Message) (string, error) {
	if s.codesOnly && m.Code == "" {
		return "", failure.Final(errors.New("this provider carries only codes"))
	}
	marks := marksOf(m, s.config.Token)
	u, err := url.Parse(marks.fill(s.config.URL, escapeURL))
	if err != nil {
		return "", remote.WithoutURL(err)
	}
	u.RawQuery = rawInURL.ReplaceAllStringFunc(u.RawQuery, escapeURL)
	success, err := regexp.Compile(marks.fill(s.config.Success, regexp.QuoteMeta))
	if err != nil {
		return "", err
	}
	header := http.Header{}
	for name, value := range s.headers {
		header.Set(name, marks.fill(value, escapeHeader))
	}

	r, err := s.api.Do(ctx, s.config.Method, u, header, []byte(marks.fill(s.config.Body, s.format.escape)))
	if err == nil && (!r.OK() || !success.MatchString(r.Body)) {
		err = r.Failure()
	}
	return "", err
}
