package api

import (
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/miftah-auth/miftah/internal/auth/fault"
)

func clean(text string) bool { return utf8.ValidString(text) && !strings.Contains(text, "\x00") }

func FuzzABodyIsCleanTextOrAMalformedBody(f *testing.F) {
	f.Add("application/json", []byte("\uFEFF"+`{"a": "\u0644", "b": 1.5e3, "c": [null], "d": true, "a": null}`))
	f.Add("application/json", []byte(`{"a": "\ud800\u0000"}`))
	f.Add("", []byte(" [] "))
	f.Add("application/x-www-form-urlencoded", []byte("a=1&a=%D9%84;&b[]=%ff&%zz"))
	f.Add("multipart/form-data; boundary=x", []byte("--x\r\nContent-Disposition: form-data; name=a\r\n\r\n1\r\n"+
		"--x\r\nContent-Disposition: form-data; name=b; filename=c\r\n\r\n\xff\r\n--x--\r\n"))

	f.Fuzz(func(t *testing.T, contentType string, body []byte) {
		got, err := parseBody(contentType, body)
		if err != nil && (!errors.Is(err, fault.MalformedBody) || len(got) > 0) {
			t.Fatalf("got %v, and the error %v", got, err)
		}
		for name, v := range got {
			if !clean(v.text) {
				t.Fatalf("%q is %q", name, v.text)
			}
		}
	})
}

func FuzzTextSurvivesEachEncoding(f *testing.F) {
	for _, seed := range []string{"", " لينا ", `a&b=c;d+%20"\`, "{}", "\uFEFF\r\n", "😀"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if !clean(text) {
			t.Skip()
		}
		quoted, err := json.Marshal(text)
		if err != nil {
			t.Fatal(err)
		}
		for contentType, body := range map[string]string{
			"application/json":                  `{"a":` + string(quoted) + `}`,
			"application/x-www-form-urlencoded": "a=" + url.QueryEscape(text),
		} {
			if got, err := parseBody(contentType, []byte(body)); err != nil || len(got) != 1 || got["a"] != (value{kind: kindText, text: text}) {
				t.Fatalf("%s was read as %v, %v", body, got, err)
			}
		}
	})
}

func FuzzTheBearerIsWhatFollowsTheScheme(f *testing.F) {
	for _, seed := range []string{"", " ", "12|abc", "a.b.c", "Bearer x", "\xff"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, token string) {
		read := func(value string) string { return Bearer(&http.Request{Header: http.Header{"Authorization": {value}}}) }
		if got := read(token); !strings.Contains(token, got) {
			t.Fatalf("%q was read as %q", token, got)
		}
		if got := read("bearer " + token); token != "" && got != strings.TrimSpace(token) {
			t.Fatalf("%q after the scheme was read as %q", token, got)
		}
	})
}
