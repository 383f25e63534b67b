package cluster

import (
	"crypto/hmac"
	"encoding/hex"
	"net/http"
	"net/textproto"
	"strconv"
	"strings"
	"time"
)

// Header carries one node's word to another: a time, a keyed hash and what is vouched for.
const Header = "X-Miftah-Node"

// voucherLife allows for clocks that differ.
const voucherLife = 30 * time.Second

func (n *Node) sign(at, claim string, about []string) string {
	return at + " " + hex.EncodeToString(n.opts.Key.Digest(append([]string{at, claim}, about...)...)) + " " + claim
}

func (n *Node) vouch(header http.Header, claim string, about ...string) {
	header.Set(Header, n.sign(strconv.FormatInt(time.Now().UnixNano(), 10), claim, about))
}

func (n *Node) vouched(header http.Header, about ...string) (claim string, ok bool) {
	voucher := header.Get(Header)
	at, rest, _ := strings.Cut(voucher, " ")
	_, claim, _ = strings.Cut(rest, " ")
	nanoseconds, err := strconv.ParseInt(at, 10, 64)
	return claim, err == nil && time.Since(time.Unix(0, nanoseconds)).Abs() <= voucherLife &&
		hmac.Equal([]byte(voucher), []byte(n.sign(at, claim, about)))
}

func aboutRequest(r *http.Request) []string {
	return []string{"client", r.Method, r.URL.RequestURI(), textproto.TrimString(r.Header.Get("Authorization"))} // as it is sent
}

// Vouch says whose request a node is passing on.
func (n *Node) Vouch(r *http.Request, ip string) { n.vouch(r.Header, ip, aboutRequest(r)...) }

// Vouched gives the client's address, if a node has just vouched for it in this very request.
func (n *Node) Vouched(r *http.Request) (ip string, ok bool) {
	return n.vouched(r.Header, aboutRequest(r)...)
}
