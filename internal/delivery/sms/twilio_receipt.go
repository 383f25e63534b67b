package sms

import (
	"errors"
	"io"
	"net/http"
	"net/netip"
	"net/url"
	"regexp"
	"strings"

	"github.com/twilio/twilio-go/client"

	"github.com/miftah-auth/miftah/internal/delivery/remote"
)

// TwilioReceiptPath is where Twilio posts its status callbacks.
const TwilioReceiptPath = "/api/sms/twilio/status"

// The reasons why ReadReceipt refuses a request.
var (
	ErrReceiptSignature = errors.New("the X-Twilio-Signature header does not match the request")
	ErrReceiptForm      = errors.New("want a form with MessageSid and MessageStatus")
)

// privateName matches the host names that Twilio refuses in a callback.
var privateName = regexp.MustCompile(`(?i)^[^.]*$|_|\.(localhost|local|localdomain|internal|lan|home|home\.arpa|test)\.?$`)

// Callback is where Twilio is asked to post its receipts. It is empty if they
// could not reach this server, or could not be checked.
func (c TwilioConfig) Callback() string {
	if c.PublicURL == "" || c.whyNoReceipts() != "" {
		return ""
	}
	return strings.TrimRight(c.PublicURL, "/") + TwilioReceiptPath
}

func (c TwilioConfig) whyNoReceipts() string {
	switch u, err := url.Parse(c.PublicURL); {
	case c.PublicURL == "":
		return ""
	case err != nil || !isPublic(u.Hostname()):
		return "Twilio is not asked for receipts: it cannot reach MIFTAH_PUBLIC_URL."
	case c.AuthToken == "":
		return "Twilio is not asked for receipts: only MIFTAH_TWILIO_AUTH_TOKEN can check them."
	}
	return ""
}

func isPublic(host string) bool {
	ip, err := netip.ParseAddr(host)
	if err != nil {
		return !privateName.MatchString(host)
	}
	return ip.IsGlobalUnicast() && !ip.IsPrivate() && !netip.MustParsePrefix("100.64.0.0/10").Contains(ip) // a carrier's, or a VPN's
}

// Receipt is Twilio's report on a message that it accepted.
type Receipt struct {
	Ref       string
	Status    string
	ErrorCode string
}

// Delivered reports that the phone has the message.
func (r Receipt) Delivered() bool {
	return r.Status == "delivered" || r.Status == "read"
}

// Lost reports that the message will never arrive.
func (r Receipt) Lost() bool {
	return r.Status == "undelivered" || r.Status == "failed" || r.Status == "canceled"
}

// ReadReceipt checks that Twilio signed req, and reads it.
func (c TwilioConfig) ReadReceipt(req *http.Request) (Receipt, error) {
	body, err := io.ReadAll(io.LimitReader(req.Body, remote.MaxReply))
	if err != nil {
		return Receipt{}, ErrReceiptForm
	}

	// Twilio signs the URL that it called, which a proxy hides from us. With no
	// public URL, the callback was set in Twilio's console, to this host.
	base := strings.TrimRight(c.PublicURL, "/")
	if base == "" {
		base = "https://" + req.Host
	}
	validator := client.NewRequestValidator(c.AuthToken)
	if !validator.ValidateBody(base+req.URL.RequestURI(), body, req.Header.Get("X-Twilio-Signature")) {
		return Receipt{}, ErrReceiptSignature
	}

	form, err := url.ParseQuery(string(body))
	r := Receipt{form.Get("MessageSid"), form.Get("MessageStatus"), form.Get("ErrorCode")}
	if err != nil || r.Ref == "" || r.Status == "" {
		return Receipt{}, ErrReceiptForm
	}
	return r, nil
}
