package idtoken

import (
	"context"
	"crypto"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/go-jose/go-jose/v4"
	"golang.org/x/sync/singleflight"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/limit"
)

const (
	// Keys are read again after keysLife, so that one which is withdrawn stops
	// counting. While that fails they serve until keysGrace.
	keysLife  = time.Hour
	keysGrace = 24 * time.Hour

	// Anyone can name a key that we do not know.
	fetchesPerMinute = 10

	fetchTimeout = 5 * time.Second
	maxKeySet    = 256 << 10
)

// keySet is a provider's public keys. Unlike go-oidc's own, it tells a provider
// that is down from a forged token, and bounds how often strangers make it call.
type keySet struct {
	url     string
	now     func() time.Time
	fetches *limit.Limiter
	flight  singleflight.Group
	last    atomic.Pointer[fetched]
}

type fetched struct {
	keys   []jose.JSONWebKey
	at     time.Time
	failed error // why the latest try brought no newer ones
}

func newKeySet(url string, now func() time.Time) *keySet {
	s := &keySet{url: url, now: now, fetches: limit.New(fetchesPerMinute, time.Minute, now)}
	s.last.Store(&fetched{})
	return s
}

// find gives the keys that may have signed a token with this kid.
func (s *keySet) find(ctx context.Context, id string) ([]crypto.PublicKey, error) {
	last := s.last.Load()
	keys, age := last.named(id), s.now().Sub(last.at)
	if len(keys) > 0 && age < keysLife {
		return keys, nil
	}
	usable, renewed := len(keys) > 0 && age < keysGrace, s.flight.DoChan("", s.renew)
	if down := last.failed != nil; usable && down {
		return keys, nil //nolint:nilerr // nobody waits twice for such a provider
	}
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-renewed:
	}
	switch last = s.last.Load(); {
	case last.failed == nil:
		return last.named(id), nil
	case usable:
		return keys, nil
	}
	return nil, &fault.Error{Code: fault.ProviderUnavailable, RetryAfter: 30 * time.Second, Cause: last.failed}
}

func (f *fetched) named(id string) (keys []crypto.PublicKey) {
	for _, key := range f.keys {
		if id == "" || key.KeyID == id {
			keys = append(keys, key.Key)
		}
	}
	return keys
}

func (s *keySet) renew() (any, error) {
	if _, ok := s.fetches.Take(""); ok {
		next := *s.last.Load()
		keys, err := s.fetch()
		if next.failed = err; err == nil {
			next.keys, next.at = keys, s.now()
		}
		s.last.Store(&next)
	}
	return nil, nil
}

func (s *keySet) fetch() (keys []jose.JSONWebKey, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), fetchTimeout)
	defer cancel()
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, s.url, nil)
	if err != nil {
		return nil, err
	}
	client := http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	res, err := client.Do(req)
	if err != nil {
		return nil, err
	}
	defer res.Body.Close()
	if res.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("%s answered %s", s.url, res.Status)
	}

	var set struct{ Keys []json.RawMessage }
	err = json.NewDecoder(io.LimitReader(res.Body, maxKeySet)).Decode(&set)
	for _, raw := range set.Keys {
		var key jose.JSONWebKey
		if key.UnmarshalJSON(raw) == nil && key.IsPublic() { // a key on a curve that we lack must not spoil the rest
			keys = append(keys, key)
		}
	}
	if len(keys) == 0 {
		return nil, errors.Join(fmt.Errorf("%s holds no keys", s.url), err)
	}
	return keys, nil
}
