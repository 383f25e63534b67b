package smstest

import (
	"net/http"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/delivery/sms"
)

// relay starts a server for a preset, whose name its sender takes too.
func relay(t testing.TB, preset, pattern, path string, serve func(*Server, http.ResponseWriter, *http.Request), options []Option) *Server {
	s := start(t, pattern, serve, options)
	s.Configure = func(c *sms.Config) {
		c.Described = append(c.Described, sms.DescribedConfig{Name: preset, Preset: preset, URL: s.URL + path, Token: Password})
	}
	return s
}

// UltraMsg starts that WhatsApp relay, which fails inside HTTP 200.
func UltraMsg(t testing.TB, options ...Option) *Server {
	const path = "/instance7/messages/chat"
	return relay(t, "ultramsg", "POST "+path, path, func(s *Server, w http.ResponseWriter, r *http.Request) {
		switch form := r.PostFormValue; {
		case form("token") != Password:
			answer(w, http.StatusOK, `{"error":"Wrong token"}`)
		case !e164.MatchString(form("to")) || form("body") == "" || form("priority") != "0":
			answer(w, http.StatusOK, `{"error":[{"to":"is required"}]}`)
		default:
			s.accept(Message{To: form("to"), Text: form("body")}, nil)
			answer(w, http.StatusOK, `{"sent":"true","message":"ok","id":123}`)
		}
	}, options)
}

// GreenAPI starts that WhatsApp relay, which takes its token in the path.
func GreenAPI(t testing.TB, options ...Option) *Server {
	const path = "/waInstance7/sendMessage/{token}"
	return relay(t, "greenapi", "POST "+path, path, func(s *Server, w http.ResponseWriter, r *http.Request) {
		body, ok := decode[struct{ ChatID, Message string }](r)
		digits, isChat := strings.CutSuffix(body.ChatID, "@c.us")
		switch {
		case r.PathValue("token") != Password:
			answer(w, http.StatusUnauthorized, "")
		case !ok || !isChat || !e164.MatchString("+"+digits) || body.Message == "":
			answer(w, http.StatusBadRequest, `{"message":"Validation failed"}`)
		default:
			s.accept(Message{To: "+" + digits, Text: body.Message}, nil)
			answer(w, http.StatusOK, `{"idMessage":"3EB0C767D097B7C7C030"}`)
		}
	}, options)
}

// Traccar starts the server that Traccar SMS Gateway runs on a phone.
func Traccar(t testing.TB, options ...Option) *Server {
	return relay(t, "traccar", "POST /{$}", "/", func(s *Server, w http.ResponseWriter, r *http.Request) {
		body, ok := decode[struct{ To, Message string }](r)
		switch {
		case r.Header.Get("Authorization") != Password:
			answer(w, http.StatusUnauthorized, "")
		case !ok || !e164.MatchString(body.To) || body.Message == "":
			answer(w, http.StatusInternalServerError, "")
		default:
			s.accept(Message{To: body.To, Text: body.Message}, nil)
		}
	}, options)
}
