package smstest

import (
	"crypto/hmac"
	"crypto/sha1"
	"encoding/base64"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/delivery/sms"
)

// The Twilio server's account.
const (
	TwilioSID       = "ACtestaccount"
	TwilioToken     = "hunter2twilio"
	TwilioService   = "MGtestservice"
	TwilioKey       = "SKtestkey"
	TwilioKeySecret = "hunter2key"
	twilioFrom      = "+15005550006"
)

// Twilio starts a server for Twilio's Messages resource. It accepts Syrian
// numbers; TwilioError(400, 21408) plays the real refusal.
func Twilio(t testing.TB, options ...Option) *Server {
	s := start(t, "POST /2010-04-01/Accounts/"+TwilioSID+"/Messages.json", serveTwilio, options)
	s.Configure = func(c *sms.Config) {
		c.Twilio = sms.TwilioConfig{URL: s.URL, AccountSID: TwilioSID, AuthToken: TwilioToken, From: twilioFrom, PublicURL: c.Twilio.PublicURL}
	}
	return s
}

func serveTwilio(s *Server, w http.ResponseWriter, r *http.Request) {
	sid, token, _ := r.BasicAuth()
	form := r.PostFormValue

	switch {
	case (sid != TwilioSID || token != TwilioToken) && (sid != TwilioKey || token != TwilioKeySecret):
		TwilioError(http.StatusUnauthorized, 20003)(w, r)
	case !e164.MatchString(form("To")):
		TwilioError(http.StatusBadRequest, 21211)(w, r)
	case form("Body") == "":
		TwilioError(http.StatusBadRequest, 21602)(w, r)
	case form("From") != twilioFrom && form("MessagingServiceSid") != TwilioService:
		TwilioError(http.StatusBadRequest, 21603)(w, r)
	default:
		ttl, _ := strconv.Atoi(form("ValidityPeriod"))
		ref := s.accept(Message{To: form("To"), Text: form("Body"), TTL: ttl, Callback: form("StatusCallback")}, TwilioRef)
		answer(w, http.StatusCreated, fmt.Sprintf(`{"sid":%q,"status":"queued"}`, ref))
	}
}

// TwilioRef gives the id of the Twilio server's nth message.
func TwilioRef(n int) string {
	return fmt.Sprintf("SM%032x", n)
}

// TwilioError answers with one of Twilio's numbered errors.
func TwilioError(status, code int) Mode {
	return Reply(status, fmt.Sprintf(`{"code":%d,"message":"Refused","status":%d}`, code, status))
}

// TwilioReceipt makes the signed status callback for a message, as a handler
// receives it.
func TwilioReceipt(callback, ref, status string) *http.Request {
	form := url.Values{"AccountSid": {TwilioSID}, "MessageSid": {ref}, "MessageStatus": {status}}
	if status == "undelivered" {
		form.Set("ErrorCode", "30003")
	}

	mac := hmac.New(sha1.New, []byte(TwilioToken))
	mac.Write([]byte(callback))
	for _, key := range slices.Sorted(maps.Keys(form)) {
		mac.Write([]byte(key + form.Get(key)))
	}

	req := httptest.NewRequest(http.MethodPost, callback, strings.NewReader(form.Encode()))
	req.URL.Scheme, req.URL.Host = "", ""
	req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	req.Header.Set("X-Twilio-Signature", base64.StdEncoding.EncodeToString(mac.Sum(nil)))
	return req
}
