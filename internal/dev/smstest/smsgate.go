package smstest

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/delivery/sms"
)

// SMSGate starts the server of SMS Gateway for Android, with a phone that sends at once.
func SMSGate(t testing.TB, options ...Option) *Server {
	s := start(t, "/", serveSMSGate, options)
	s.Configure = func(c *sms.Config) {
		c.SMSGate = sms.GateConfig{URL: s.URL, Username: username, Password: Password}
	}
	return s
}

// GateState makes the gateway report a state for every message: Pending plays a phone that is offline.
func GateState(state string) Mode {
	return func(w http.ResponseWriter, r *http.Request) bool {
		return r.Method == http.MethodGet && Reply(http.StatusOK, fmt.Sprintf(`{"state":%q}`, state))(w, r)
	}
}

func serveSMSGate(s *Server, w http.ResponseWriter, r *http.Request) {
	user, password, _ := r.BasicAuth()
	id, aboutOne := strings.CutPrefix(r.URL.Path, "/message/")

	switch {
	case user != username || password != Password:
		answer(w, http.StatusUnauthorized, `{"message":"Unauthorized"}`)
	case r.Method == http.MethodPost && r.URL.Path == "/message":
		queueInSMSGate(s, w, r)
	case r.Method == http.MethodGet && aboutOne && s.has(id):
		answer(w, http.StatusOK, fmt.Sprintf(`{"id":%q,"state":"Sent"}`, id))
	case r.Method == http.MethodDelete && aboutOne && s.has(id):
		s.change(func() { s.messages[s.indexOf(id)].Cancelled = true })
	default:
		http.NotFound(w, r)
	}
}

func queueInSMSGate(s *Server, w http.ResponseWriter, r *http.Request) {
	body, ok := decode[struct {
		ID, DeviceID string
		TextMessage  struct{ Text string }
		PhoneNumbers []string
		TTL          int
	}](r)

	switch {
	case !ok || len(body.ID) > 36 || body.TextMessage.Text == "" || len(body.PhoneNumbers) != 1:
		answer(w, http.StatusBadRequest, `{"message":"Validation failed"}`)
	case !e164.MatchString(body.PhoneNumbers[0]):
		answer(w, http.StatusBadRequest, `{"message":"invalid phone number"}`)
	case s.has(body.ID):
		answer(w, http.StatusConflict, `{"message":"message with such ID already exists"}`)
	default:
		s.accept(Message{To: body.PhoneNumbers[0], Text: body.TextMessage.Text, TTL: body.TTL, Ref: body.ID, Device: body.DeviceID}, nil)
		answer(w, http.StatusAccepted, fmt.Sprintf(`{"id":%q,"state":"Pending"}`, body.ID))
	}
}

func (s *Server) has(ref string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return ref != "" && s.indexOf(ref) >= 0
}

func (s *Server) indexOf(ref string) int {
	return slices.IndexFunc(s.messages, func(m Message) bool { return m.Ref == ref })
}
