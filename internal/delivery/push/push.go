// Package push sends notifications through the HTTP v1 API of Firebase Cloud Messaging.
package push

import (
	"cmp"
	"context"
	"encoding/json/v2"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
	"github.com/miftah-auth/miftah/internal/delivery/remote"
	"github.com/miftah-auth/miftah/internal/delivery/trust"
)

const (
	prefix  = "MIFTAH_FCM_"
	timeout = 15 * time.Second
)

// ErrDeadToken is FCM's word that the app is gone from a device, or has a new token.
var ErrDeadToken = errors.New("FCM no longer knows the device's token (UNREGISTERED)")

// Config holds FCM's settings.
type Config struct {
	CredentialsFile string `env:"FCM_CREDENTIALS_FILE"`
	URL             string `env:"FCM_URL"`
}

// Sender sends for one Firebase project.
type Sender struct {
	api   remote.Endpoint
	login *login
	now   func() time.Time
}

// New checks the settings and reads the key, and calls nobody. Without any settings it gives nil.
func New(c Config, now func() time.Time) (*Sender, error) {
	if c == (Config{}) {
		return nil, nil
	}
	if c.CredentialsFile == "" {
		return nil, fmt.Errorf("%[1]sCREDENTIALS_FILE is required when another %[1]s setting is given", prefix)
	}
	account, err := readAccount(c.CredentialsFile)
	if err != nil {
		return nil, fmt.Errorf("%sCREDENTIALS_FILE: %w", prefix, err)
	}
	api, err := remote.New(prefix, cmp.Or(c.URL, "https://fcm.googleapis.com"), trust.Config{})
	if err != nil {
		return nil, err
	}
	api.URL = api.URL.JoinPath("/v1/projects", url.PathEscape(account.Project), "messages:send")
	return &Sender{api: api, login: newLogin(account, api.Client), now: now}, nil
}

// Send makes one attempt, and gives FCM's name for the message.
func (s *Sender) Send(ctx context.Context, deviceToken string, m Message) (ref string, err error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()

	body, err := json.Marshal(struct {
		Message envelope `json:"message"`
	}{m.envelope(deviceToken)})
	if err != nil {
		return "", failure.Final(err)
	}
	bearer, err := s.login.bearer(ctx)
	if err != nil {
		return "", failure.Scrub(fmt.Errorf("sign in to Google: %w", err))
	}
	reply, err := s.api.PostJSON(ctx, http.Header{"Authorization": {"Bearer " + bearer}}, body)
	if err != nil {
		return "", failure.Scrub(err)
	}

	var a answer
	_ = json.Unmarshal([]byte(reply.Body), &a) // a proxy's page is judged by its status
	switch code := a.code(); {
	case reply.OK():
		return failure.Text(a.Name), nil
	case code == "UNREGISTERED": // any other refusal may be the fault of the message or of our key
		return "", ErrDeadToken
	case reply.Status == http.StatusUnauthorized:
		s.login.forget(bearer)
		fallthrough
	default:
		if a.Error.Message != "" {
			reply.Body = code + ": " + a.Error.Message
		}
		return "", failure.Scrub(s.judge(reply), bearer, deviceToken)
	}
}

func (s *Sender) judge(reply remote.Reply) error {
	wait := reply.RetryAfter(s.now())
	switch reply.Status {
	case http.StatusBadRequest, http.StatusUnauthorized, http.StatusForbidden, http.StatusNotFound:
		return failure.Final(reply.Failure())
	case http.StatusTooManyRequests:
		wait = cmp.Or(wait, time.Minute)
	}
	return failure.Later(reply.Failure(), wait)
}

type answer struct {
	Name  string `json:"name"`
	Error struct {
		Message string `json:"message"`
		Status  string `json:"status"`
		Details []struct {
			Type string `json:"@type"`
			Code string `json:"errorCode"`
		} `json:"details"`
	} `json:"error"`
}

// code is FCM's own name for a failure, or else Google's general one.
func (a answer) code() string {
	for _, detail := range a.Error.Details {
		if strings.HasSuffix(detail.Type, "FcmError") {
			return detail.Code
		}
	}
	return a.Error.Status
}

// Reach connects to FCM, and sends nothing.
func (s *Sender) Reach(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	return s.api.Reach(ctx)
}
