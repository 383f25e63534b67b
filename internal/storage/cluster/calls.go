package cluster

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"time"
)

// Prefix starts the paths on which a replica calls the primary.
const Prefix = "/_cluster/"

const (
	reportPath = Prefix + "report"
	usePath    = Prefix + "use"

	maxCall     = 256 << 10
	usesPerCall = 2000
)

// The causes for which the primary's address may refuse a call.
var (
	errStranger   = errors.New("the call is not from a node: MIFTAH_SECRET must be the same on all, and their clocks within 30s")
	errNotPrimary = errors.New("this node is not the primary")
)

// HandOver is for session.Deps: any node but the primary passes the last use of sessions on.
func (n *Node) HandOver(uses map[string]time.Time) (taken bool, err error) {
	if n.Role() == Primary {
		return false, nil
	}
	link := n.Link()
	if link == nil {
		return false, errors.New("the primary does not answer")
	}
	for ids := range slices.Chunk(slices.Collect(maps.Keys(uses)), usesPerCall) {
		some := make(map[string]time.Time, len(ids))
		for _, id := range ids {
			some[id] = uses[id]
		}
		if err := n.call(link.Lost, patience, link.URL, usePath, some, &struct{}{}); err != nil {
			return false, err
		}
	}
	return true, nil
}

// call trusts a reply only if a node has vouched for it as the reply to this call.
func (n *Node) call(ctx context.Context, within time.Duration, primary *url.URL, path string, in, out any) error {
	body, err := json.Marshal(in)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, within)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, primary.JoinPath(path).String(), bytes.NewReader(body))
	if err != nil {
		return err
	}
	n.vouch(request.Header, "call", path, string(body))

	reply, err := n.Transport.RoundTrip(request)
	if err != nil {
		return fmt.Errorf("%s: %w", primary, err)
	}
	defer reply.Body.Close()
	if body, err = io.ReadAll(io.LimitReader(reply.Body, maxCall)); err != nil {
		return fmt.Errorf("%s: %w", primary, err)
	}
	if string(bytes.TrimSpace(body)) == errStranger.Error() {
		return fmt.Errorf("%s says: %w", primary, errStranger)
	}
	if _, ok := n.vouched(reply.Header, "reply", request.Header.Get(Header), string(body)); !ok {
		return fmt.Errorf("%s says %s, %.200q", primary, reply.Status, bytes.TrimSpace(body))
	}
	return json.Unmarshal(body, out)
}

// ServeHTTP answers the calls under Prefix.
func (n *Node) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxCall))
	if _, ok := n.vouched(r.Header, r.URL.Path, string(body)); err != nil || !ok {
		http.Error(w, errStranger.Error(), http.StatusForbidden)
		return
	}
	if body, err = n.serveCall(r.Context(), r.URL.Path, body); err != nil {
		http.Error(w, err.Error(), http.StatusServiceUnavailable)
		return
	}
	n.vouch(w.Header(), "reply", "reply", r.Header.Get(Header), string(body))
	_, _ = w.Write(body) // a replica that has gone asks again
}

func (n *Node) serveCall(ctx context.Context, path string, body []byte) ([]byte, error) {
	if n.Role() != Primary {
		return nil, errNotPrimary
	}
	switch path {
	case reportPath:
		var r report
		if err := json.Unmarshal(body, &r); err != nil {
			return nil, err
		}
		g, err := n.answer(ctx, r)
		if err != nil {
			return nil, err
		}
		return json.Marshal(g)
	case usePath:
		var uses map[string]time.Time
		if err := json.Unmarshal(body, &uses); err != nil {
			return nil, err
		}
		err := n.duties.RecordUse(uses)
		n.Await(ctx) // the replica forgets them at the reply
		return []byte("{}"), err
	}
	return nil, fmt.Errorf("this release has no call %s", path)
}
