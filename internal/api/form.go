package api

import (
	"bytes"
	"encoding/json/jsontext"
	"encoding/json/v2"
	"errors"
	"io"
	"maps"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/miftah-auth/miftah/internal/auth/fault"
)

const maxBody = 64 << 10

type valueKind int

const (
	kindNull valueKind = iota
	kindText           // a string, or a number as it was written
	kindBool
	kindOther // an array, an object or a file
)

type value struct {
	kind valueKind
	text string
	raw  string // the JSON of an array or an object
}

// form is a request's inputs, whichever way they were encoded. Of two with one
// name the last counts, as in PHP.
type form map[string]value

func (f form) has(name string) bool {
	_, ok := f[name]
	return ok
}

// inputs lists the names and values in order, but for the proof of work, which a retry may solve anew.
func (f form) inputs() (all []string) {
	for _, name := range slices.Sorted(maps.Keys(f)) {
		if name != "altcha" {
			all = append(all, strconv.Quote(name), f[name].text+f[name].raw)
		}
	}
	return all
}

func malformed(reason string) error { return &fault.Error{Code: fault.MalformedBody, Reason: reason} }

func readBody(in *http.Request) (form, error) {
	if in.ContentLength > maxBody {
		return nil, fault.BodyTooLarge
	}
	body, err := io.ReadAll(io.LimitReader(in.Body, maxBody+1))
	switch {
	case err != nil:
		return nil, fault.MalformedBody
	case len(body) > maxBody:
		return nil, fault.BodyTooLarge
	}
	return parseBody(in.Header.Get("Content-Type"), body)
}

// InputsOf reads a small body for Repeats.Once, and leaves it to be read again.
func InputsOf(in *http.Request) ([]string, error) {
	f, err := readBody(in)
	return f.inputs(), err
}

func parseBody(contentType string, body []byte) (form, error) {
	mediaType, params, _ := mime.ParseMediaType(contentType) // without a type, the content decides
	if mediaType == "multipart/form-data" && len(body) > 0 {
		return checked(parseMultipart(body, params["boundary"]))
	}

	body = bytes.TrimPrefix(body, []byte("\uFEFF"))
	content := bytes.TrimSpace(body)
	switch {
	case len(content) == 0, string(content) == "null", string(content) == "[]": // how Dart and PHP send nothing
		return nil, nil
	case !utf8.Valid(body):
		return nil, malformed("utf8")
	case strings.HasSuffix(mediaType, "json"), content[0] == '{', content[0] == '[': // curl -d calls everything a form
		return checked(parseJSON(content))
	case mediaType == "application/x-www-form-urlencoded", mediaType == "":
		return readQuery(string(body))
	}
	return nil, malformed("type")
}

func parseJSON(body []byte) (form, error) {
	var members map[string]jsontext.Value
	if !jsontext.Value(body).IsValid(jsontext.AllowDuplicateNames(true)) {
		return nil, malformed("json")
	}
	if json.Unmarshal(body, &members, jsontext.AllowDuplicateNames(true)) != nil {
		return nil, malformed("object")
	}

	f := make(form, len(members))
	for name, raw := range members {
		switch raw.Kind() {
		case 'n':
			f[name] = value{}
		case '"':
			text, err := jsontext.AppendUnquote(nil, raw)
			if err != nil {
				return nil, malformed("json")
			}
			f[name] = value{kind: kindText, text: string(text)}
		case '0':
			f[name] = value{kind: kindText, text: string(raw)}
		case 't', 'f':
			f[name] = value{kind: kindBool, text: string(raw)}
		default:
			f[name] = value{kind: kindOther, raw: string(raw)}
		}
	}
	return f, nil
}

func readQuery(query string) (form, error) {
	if query == "" {
		return nil, nil
	}
	values, err := url.ParseQuery(strings.ReplaceAll(query, ";", "%3B")) // PHP takes a semicolon as text
	if err != nil {
		return nil, malformed("form")
	}
	f := make(form, len(values))
	for name, all := range values {
		f[name] = value{kind: kindText, text: all[len(all)-1]}
	}
	restorePluses(f)
	return checked(f, nil)
}

func parseMultipart(body []byte, boundary string) (form, error) {
	f, parts := form{}, multipart.NewReader(bytes.NewReader(body), boundary)
	for {
		part, err := parts.NextPart()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a body cut short
			return f, nil
		}
		if err != nil {
			return nil, malformed("multipart")
		}
		text, err := io.ReadAll(part)
		if err != nil {
			return nil, malformed("multipart")
		}
		if f[part.FormName()] = (value{kind: kindText, text: string(text)}); part.FileName() != "" {
			f[part.FormName()] = value{kind: kindOther}
		}
	}
}

// checked refuses text that the database or bcrypt would cut short or mangle.
func checked(f form, err error) (form, error) {
	for _, v := range f {
		if !utf8.ValidString(v.text) {
			return nil, malformed("utf8")
		}
		if strings.Contains(v.text, "\x00") {
			return nil, malformed("nul")
		}
	}
	return f, err
}

func isTooLarge(err error) bool {
	_, ok := errors.AsType[*http.MaxBytesError](err)
	return ok
}
