package push

import (
	"context"
	"errors"
	"net/http"
	"sync/atomic"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/jwt"
)

const scope = "https://www.googleapis.com/auth/firebase.messaging"

// login trades a service account's key for access tokens, and keeps each while it lives.
type login struct {
	config *jwt.Config
	client *http.Client
	turn   chan struct{} // one send asks Google, and the others wait for its token
	token  atomic.Pointer[oauth2.Token]
}

func newLogin(a account, client *http.Client) *login {
	return &login{
		config: &jwt.Config{Email: a.Email, PrivateKey: []byte(a.Key), PrivateKeyID: a.KeyID, TokenURL: a.TokenURL, Scopes: []string{scope}},
		client: client,
		turn:   make(chan struct{}, 1),
	}
}

func (l *login) bearer(ctx context.Context) (string, error) {
	select {
	case l.turn <- struct{}{}:
		defer func() { <-l.turn }()
	case <-ctx.Done():
		return "", ctx.Err()
	}
	if token := l.token.Load(); token.Valid() {
		return token.AccessToken, nil
	}

	client := &http.Client{Transport: within{ctx, l.client.Transport}, CheckRedirect: l.client.CheckRedirect}
	token, err := l.config.TokenSource(context.WithValue(ctx, oauth2.HTTPClient, client)).Token()
	if err != nil {
		return "", err
	}
	if token.AccessToken == "" {
		return "", errors.New("the answer has no access token")
	}
	l.token.Store(token)
	return token.AccessToken, nil
}

// forget drops a token that FCM has refused, so that the next send gets another.
func (l *login) forget(bearer string) {
	if token := l.token.Load(); token != nil && token.AccessToken == bearer {
		l.token.CompareAndSwap(token, nil)
	}
}

// within gives a request the context that oauth2/jwt leaves out.
type within struct {
	ctx  context.Context
	next http.RoundTripper
}

func (w within) RoundTrip(req *http.Request) (*http.Response, error) {
	return w.next.RoundTrip(req.WithContext(w.ctx))
}
