package smstest

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"testing"

	"github.com/miftah-auth/miftah/internal/delivery/sms"
)

var e164 = regexp.MustCompile(`^\+[1-9]\d{6,14}$`)

// Webhook starts a receiver at its URL. It takes unsigned requests too, and
// checks a signed one against Password.
func Webhook(t testing.TB, options ...Option) *Server {
	s := start(t, "POST /", serveWebhook, options)
	s.Configure = func(c *sms.Config) { c.Webhook = sms.WebhookConfig{URL: s.URL, Secret: Password} }
	return s
}

func serveWebhook(s *Server, w http.ResponseWriter, r *http.Request) {
	raw, _ := io.ReadAll(r.Body)
	r.Body = io.NopCloser(bytes.NewReader(raw))
	body, ok := decode[struct{ To, Text string }](r)

	mac := hmac.New(sha256.New, []byte(Password))
	mac.Write([]byte(r.Header.Get("X-Miftah-Timestamp") + "."))
	mac.Write(raw)

	switch signature := r.Header.Get("X-Miftah-Signature"); {
	case signature != "" && signature != "sha256="+hex.EncodeToString(mac.Sum(nil)):
		answer(w, http.StatusUnauthorized, "bad signature")
	case !ok || !e164.MatchString(body.To) || body.Text == "":
		answer(w, http.StatusBadRequest, "bad body")
	default:
		s.accept(Message{To: body.To, Text: body.Text}, nil)
		w.WriteHeader(http.StatusNoContent)
	}
}

// Telegram starts a Telegram Gateway, which fails inside HTTP 200.
func Telegram(t testing.TB, options ...Option) *Server {
	s := start(t, "POST /sendVerificationMessage", serveTelegram, options)
	s.Configure = func(c *sms.Config) { c.Telegram = sms.TelegramConfig{URL: s.URL, Token: Password} }
	return s
}

func serveTelegram(s *Server, w http.ResponseWriter, r *http.Request) {
	body, ok := decode[struct {
		PhoneNumber string `json:"phone_number"`
		Code        string
		TTL         int
	}](r)
	fail := func(reason string) { answer(w, http.StatusOK, fmt.Sprintf(`{"ok":false,"error":%q}`, reason)) }

	switch {
	case r.Header.Get("Authorization") != "Bearer "+Password:
		fail("ACCESS_TOKEN_INVALID")
	case !ok || !e164.MatchString(body.PhoneNumber):
		fail("PHONE_NUMBER_INVALID")
	case body.Code == "" || codePattern.FindString(body.Code) != body.Code:
		fail("CODE_INVALID")
	case body.TTL < 30 || body.TTL > 3600:
		fail("TTL_INVALID")
	default:
		m := Message{To: body.PhoneNumber, Code: body.Code, TTL: body.TTL}
		ref := s.accept(m, func(n int) string { return fmt.Sprint("tg-", n) })
		answer(w, http.StatusOK, fmt.Sprintf(`{"ok":true,"result":{"request_id":%q}}`, ref))
	}
}
