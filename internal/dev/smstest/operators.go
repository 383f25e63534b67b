package smstest

import (
	"cmp"
	"encoding/binary"
	"encoding/hex"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"unicode"
	"unicode/utf16"

	"github.com/miftah-auth/miftah/internal/delivery/sms"
)

// SyriatelTemplate is the one template that the Syriatel server knows.
const SyriatelTemplate = "Shop_T1"

var syrianMobile = regexp.MustCompile(`^9639\d{8}$`)

// Syriatel starts a server that, like Syriatel's, fails inside HTTP 200.
func Syriatel(t testing.TB, options ...Option) *Server {
	s := start(t, "GET /API/{page}", serveSyriatel, options)
	s.Configure = func(c *sms.Config) {
		c.Syriatel = sms.SyriatelConfig{URL: s.URL, Username: username, Password: Password, Sender: senderID}
	}
	return s
}

func serveSyriatel(s *Server, w http.ResponseWriter, r *http.Request) {
	q := r.URL.Query()
	m := Message{To: "+" + q.Get("to")}
	switch page := r.PathValue("page"); {
	case page == "SendSMS.aspx":
		m.Text = q.Get("msg")
	case page != "SendTemplateSMS.aspx":
		http.NotFound(w, r)
		return
	case q.Get("template_code") == SyriatelTemplate && !q.Has("msg"):
		m.Code = q.Get("param_list")
	}

	switch {
	case cmp.Or(m.Text, m.Code) == "" || !syrianMobile.MatchString(q.Get("to")):
		answer(w, http.StatusOK, "Missing required parameters")
	case q.Get("user_name") != username || q.Get("password") != Password:
		answer(w, http.StatusOK, "User name or password is incorrect")
	case q.Get("sender") != senderID:
		answer(w, http.StatusOK, "User can't perform this action")
	default:
		answer(w, http.StatusOK, s.accept(m, func(n int) string { return strconv.Itoa(700 + n) }))
	}
}

// MTN starts a server that answers an accepted message with its number. The
// words of its failures are made up: MTN's own are not known.
func MTN(t testing.TB, options ...Option) *Server {
	s := start(t, "GET /general/MTNSERVICES/ConcatenatedSender.aspx", serveMTN, options)
	s.Configure = func(c *sms.Config) {
		c.MTN = sms.MTNConfig{URL: s.URL, Username: username, Password: Password, Sender: senderID}
	}
	return s
}

func serveMTN(s *Server, w http.ResponseWriter, r *http.Request) {
	q := r.URL.Query()
	text := mtnText(q.Get("Lang"), q.Get("Msg"))

	switch {
	case q.Get("User") != username || q.Get("Pass") != Password || q.Get("From") != senderID:
		answer(w, http.StatusOK, "Invalid user")
	case text == "" || !syrianMobile.MatchString(q.Get("Gsm")):
		answer(w, http.StatusOK, "Invalid parameters")
	default:
		s.accept(Message{To: "+" + q.Get("Gsm"), Text: text}, nil)
		answer(w, http.StatusOK, q.Get("Gsm")+"\r\n")
	}
}

// mtnText decodes Msg, and is empty if it breaks the rule for its Lang.
func mtnText(lang, msg string) string {
	if lang == "1" && !strings.ContainsFunc(msg, func(r rune) bool { return r > unicode.MaxASCII }) {
		return msg
	}
	raw, err := hex.DecodeString(msg)
	if lang != "0" || err != nil || len(raw)%2 != 0 || msg != strings.ToUpper(msg) {
		return ""
	}

	var units []uint16
	for ; len(raw) > 0; raw = raw[2:] {
		units = append(units, binary.BigEndian.Uint16(raw))
	}
	return string(utf16.Decode(units))
}
