package sms_test

import (
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
	"github.com/miftah-auth/miftah/internal/delivery/sms"
	"github.com/miftah-auth/miftah/internal/delivery/trust"
	"github.com/miftah-auth/miftah/internal/dev/smstest"
)

func TestNoFailureShowsASecretOrFollowsARedirect(t *testing.T) {
	t.Parallel()
	secrets := []string{
		"hunter2", code, "003400380032", // the code as MTN takes it
		base64.StdEncoding.EncodeToString([]byte("shop:hunter2")),
		base64.StdEncoding.EncodeToString([]byte(smstest.TwilioSID + ":" + smstest.TwilioToken)),
	}

	eachProvider(t, func(t *testing.T, p provider) {
		server, elsewhere := p.start(t), p.start(t)
		check := func(want string, change func(*sms.Config)) {
			t.Helper()
			_, err := newRouter(t, server.Configure, change).Send(t.Context(), p.name, message(arabic))
			if err == nil || failure.IsFinal(err) || !strings.Contains(err.Error(), want) {
				t.Fatalf("got %v, want a passing failure with %q", err, want)
			}
			for _, secret := range secrets {
				if strings.Contains(err.Error(), secret) {
					t.Errorf("%q shows %q", err, secret)
				}
			}
		}

		server.Set(smstest.Echo)
		check("[redacted]", nil)
		server.Set(smstest.Refuse)
		check("HTTP 503", nil)
		server.Set(smstest.Drop)
		check("EOF", nil)
		server.Set(smstest.Hang)
		check("no answer within 50ms", func(c *sms.Config) { c.Timeout = 50 * time.Millisecond })
		server.Set(smstest.Redirect(elsewhere))
		check("HTTP 307", nil)

		if elsewhere.Requests() != 0 {
			t.Error("the redirect was followed")
		}
	})
}

func TestKeysInTheWebhookURLStayOutOfErrors(t *testing.T) {
	t.Parallel()
	server := smstest.Webhook(t)
	server.Set(smstest.Echo)
	router := newRouter(t, func(c *sms.Config) {
		c.Webhook.URL = strings.Replace(server.URL, "//", "//me:hunter2user@", 1) + "/in/hunter2path?key=hunter2query"
	})

	_, err := router.Send(t.Context(), "webhook", message("Hello"))
	if err == nil || strings.Contains(err.Error(), "hunter2") || !strings.HasSuffix(err.Error(), "/in/[redacted]?[redacted]") {
		t.Errorf("got %v", err)
	}
}

func TestASelfSignedCertificateNeedsACAFileOrAPin(t *testing.T) {
	t.Parallel()
	eachProvider(t, func(t *testing.T, p provider) {
		server := p.start(t, smstest.WithTLS)
		cert, err := x509.ParseCertificate(server.Certificate())
		if err != nil {
			t.Fatal(err)
		}
		caFile := filepath.Join(t.TempDir(), "ca.pem")
		if err := os.WriteFile(caFile, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert.Raw}), 0o600); err != nil {
			t.Fatal(err)
		}
		pin, otherPin := trust.Pin(cert), base64.StdEncoding.EncodeToString(make([]byte, 32))

		for certs, want := range map[trust.Config]string{
			{}:                                   "unknown authority",
			{CAFile: caFile}:                     "",
			{Pin: pin}:                           "",
			{Pin: otherPin + ", sha256//" + pin}: "",
			{CAFile: caFile, Pin: pin}:           "",
			{Pin: otherPin}:                      "does not match MIFTAH_",
			{CAFile: caFile, Pin: otherPin}:      "does not match MIFTAH_",
		} {
			before := server.Requests()
			router := newRouter(t, server.Configure, func(c *sms.Config) { *p.trust(c) = certs })
			_, err := router.Send(t.Context(), p.name, message(arabic))

			switch {
			case want == "" && err != nil:
				t.Errorf("%+v: %v", certs, err)
			case want != "" && (err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2")):
				t.Errorf("%+v: got %v, want %q", certs, err, want)
			case want != "" && server.Requests() != before:
				t.Errorf("%+v: the request reached an untrusted server", certs)
			}
		}
	})
}
