package smstest

import (
	"fmt"
	"html"
	"io"
	"net/http"
	"net/http/httptest"
)

// Mode is a way to fail. It reports whether it dealt with the request; if it
// did not, the provider does.
type Mode func(http.ResponseWriter, *http.Request) (handled bool)

// OK leaves every request to the provider.
func OK(http.ResponseWriter, *http.Request) bool { return false }

// Hang never answers.
func Hang(_ http.ResponseWriter, r *http.Request) bool {
	_, _ = io.Copy(io.Discard, r.Body) // net/http notices a client that left only after this
	<-r.Context().Done()
	return true
}

// Refuse answers 503.
func Refuse(w http.ResponseWriter, _ *http.Request) bool {
	answer(w, http.StatusServiceUnavailable, "Service Unavailable")
	return true
}

// Drop cuts the connection without a word.
func Drop(http.ResponseWriter, *http.Request) bool {
	panic(http.ErrAbortHandler)
}

// LoseOneAnswer lets the provider deal with the next request, and then cuts the connection.
func (s *Server) LoseOneAnswer() Mode {
	return func(w http.ResponseWriter, r *http.Request) bool {
		s.Set(OK)
		s.provider.ServeHTTP(httptest.NewRecorder(), r)
		return Drop(w, r)
	}
}

// Reply gives one fixed answer.
func Reply(status int, body string) Mode {
	return func(w http.ResponseWriter, _ *http.Request) bool {
		answer(w, status, body)
		return true
	}
}

// Redirect sends the client to another server, body and all.
func Redirect(to *Server) Mode {
	return func(w http.ResponseWriter, r *http.Request) bool {
		http.Redirect(w, r, to.URL+r.URL.RequestURI(), http.StatusTemporaryRedirect)
		return true
	}
}

// Echo fails with an error page that repeats the request, credentials and all.
func Echo(w http.ResponseWriter, r *http.Request) bool {
	body, _ := io.ReadAll(r.Body)
	_, password, _ := r.BasicAuth()
	query := r.URL.Query()
	password += query.Get("password") + query.Get("Pass")

	answer(w, http.StatusInternalServerError, fmt.Sprintln(password, html.EscapeString(password),
		r.Header.Get("Authorization"), query.Get("Msg"), query.Get("msg"), string(body), r.URL))
	return true
}
