// Package fcmtest is Google's token endpoint and FCM's HTTP v1 API on loopback.
// It checks each request as their documentation says that they do.
package fcmtest

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/json/v2"
	"encoding/pem"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

const email = "miftah@shop-1.iam.gserviceaccount.com"

// accountKey is made once, since that takes longer than most tests.
var accountKey = sync.OnceValues(func() (*rsa.PrivateKey, error) { return rsa.GenerateKey(rand.Reader, 2048) })

// Message is one that was offered with a good access token.
type Message struct {
	Token        string `json:"token"`
	Notification *struct {
		Title string `json:"title"`
		Body  string `json:"body"`
	} `json:"notification"`
	Data map[string]string `json:"data"`
}

// Refusal is a failure in FCM's form. The zero value accepts.
type Refusal struct {
	Status     int
	Code       string // of the FcmError, if there is one
	RetryAfter string
}

// Server listens until its test ends.
type Server struct {
	URL             string
	CredentialsFile string
	Logins          atomic.Int64
	LoginDown       atomic.Bool

	t       testing.TB
	key     *rsa.PrivateKey
	got     chan Message
	refusal atomic.Value
}

// Start makes one, and a service account's key file for it.
func Start(t testing.TB) *Server {
	t.Helper()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	key, err := accountKey()
	must(err)
	s := &Server{t: t, key: key, got: make(chan Message, 1024), CredentialsFile: filepath.Join(t.TempDir(), "firebase.json")}
	s.Refuse(Refusal{})

	mux := http.NewServeMux()
	mux.HandleFunc("POST /token", s.login)
	mux.HandleFunc("POST /v1/projects/shop-1/messages:send", s.send)
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	s.URL = server.URL

	der, err := x509.MarshalPKCS8PrivateKey(key)
	must(err)
	file, err := json.Marshal(map[string]string{
		"type": "service_account", "project_id": "shop-1", "client_email": email, "token_uri": s.URL + "/token",
		"private_key_id": "key-1", "private_key": string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: der})),
	})
	must(err)
	must(os.WriteFile(s.CredentialsFile, file, 0o600))
	return s
}

// Env is the settings that point a server here, without their prefix.
func (s *Server) Env() []string {
	return []string{"FCM_URL=" + s.URL, "FCM_CREDENTIALS_FILE=" + s.CredentialsFile}
}

// Refuse sets how the next messages are answered.
func (s *Server) Refuse(r Refusal) { s.refusal.Store(r) }

// Next waits for the next message.
func (s *Server) Next() Message {
	s.t.Helper()
	select {
	case m := <-s.got:
		return m
	case <-time.After(time.Minute):
		s.t.Fatal("no push came")
		return Message{}
	}
}

// Unread counts the messages that Next has not given yet.
func (s *Server) Unread() int { return len(s.got) }

func (s *Server) login(w http.ResponseWriter, r *http.Request) {
	claims := jwt.MapClaims{}
	token, err := jwt.ParseWithClaims(r.FormValue("assertion"), claims, func(*jwt.Token) (any, error) { return &s.key.PublicKey, nil },
		jwt.WithValidMethods([]string{"RS256"}), jwt.WithIssuer(email), jwt.WithAudience(s.URL+"/token"), jwt.WithExpirationRequired())
	switch {
	case s.LoginDown.Load():
		w.WriteHeader(http.StatusServiceUnavailable)
	case err != nil, token.Header["kid"] != "key-1", r.FormValue("grant_type") != "urn:ietf:params:oauth:grant-type:jwt-bearer",
		claims["scope"] != "https://www.googleapis.com/auth/firebase.messaging":
		http.Error(w, `{"error":"invalid_grant"}`, http.StatusBadRequest)
	default:
		_, _ = fmt.Fprintf(w, `{"access_token":"ya29.access-%d","token_type":"Bearer","expires_in":3599}`, s.Logins.Add(1))
	}
}

func (s *Server) send(w http.ResponseWriter, r *http.Request) {
	var body struct {
		Message Message `json:"message"`
	}
	refusal := s.refusal.Load().(Refusal)
	switch {
	case r.Header.Get("Authorization") != fmt.Sprint("Bearer ya29.access-", s.Logins.Load()):
		refusal = Refusal{Status: http.StatusUnauthorized}
	case json.UnmarshalRead(r.Body, &body, json.RejectUnknownMembers(true)) != nil, body.Message.Token == "":
		refusal = Refusal{Status: http.StatusBadRequest, Code: "INVALID_ARGUMENT"}
	default:
		s.got <- body.Message
	}
	if refusal.Status == 0 {
		_, _ = fmt.Fprint(w, `{"name":"projects/shop-1/messages/0:17"}`)
		return
	}

	details := ""
	if refusal.Code != "" {
		details = fmt.Sprintf(`{"@type":"type.googleapis.com/google.firebase.fcm.v1.FcmError","errorCode":%q}`, refusal.Code)
	}
	w.Header().Set("Retry-After", refusal.RetryAfter)
	w.WriteHeader(refusal.Status)
	_, _ = fmt.Fprintf(w, `{"error":{"code":%d,"message":"Refused %s for %s","status":"FAILED","details":[%s]}}`,
		refusal.Status, r.Header.Get("Authorization"), body.Message.Token, details)
}
