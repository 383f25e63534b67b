package pages

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"net/http"
	"path"
	"strings"
	"sync"
	"time"

	"github.com/pocketbase/pocketbase/core"
)

const (
	// policy allows this host's files and nothing else, and no string to become markup.
	policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
		"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

	// policyMark is how a page asks for the policy. A copy of ours keeps it, and others' pages do not break.
	policyMark = `<meta name="miftah-policy" content="strict">`
)

// file is a small file in memory.
type file struct {
	name    string
	content []byte
	strict  bool

	// fingerprinted says that the name changes with the content.
	fingerprinted bool

	digest  func() [sha256.Size]byte
	gzipped func() []byte
}

func newFile(name string, content []byte) *file {
	return &file{
		name:    name,
		content: content,
		strict:  isHTML(name) && bytes.Contains(content, []byte(policyMark)),
		digest:  sync.OnceValue(func() [sha256.Size]byte { return sha256.Sum256(content) }),
		gzipped: sync.OnceValue(func() []byte {
			var out bytes.Buffer
			w, _ := gzip.NewWriterLevel(&out, gzip.BestCompression) // the level is a valid one
			_, _ = w.Write(content)                                 // a buffer takes everything
			_ = w.Close()
			return out.Bytes()
		}),
	}
}

func (f *file) serve(e *core.RequestEvent) {
	header := e.Response.Header()
	if f.strict {
		header.Set("Content-Security-Policy", policy)
		header.Set("Referrer-Policy", "no-referrer")
		header.Set("X-Frame-Options", "DENY")
	}
	content := f.content
	header.Add("Vary", "Accept-Encoding")
	if acceptsGzip(e.Request) && e.Request.Header.Get("Range") == "" {
		content = f.gzipped()
		header.Set("Content-Encoding", "gzip")
	}
	digest := f.digest()
	describe(header, f.name, fmt.Sprintf("%x", digest[:12]))
	if f.fingerprinted {
		header.Set("Cache-Control", "public, max-age=31536000, immutable")
	}
	http.ServeContent(e.Response, e.Request, f.name, time.Time{}, bytes.NewReader(content))
}

// describe makes browsers ask each time whether a file has changed, so that an upgrade shows at once.
func describe(header http.Header, name, version string) {
	header.Set("Cache-Control", "no-cache")
	header.Set("ETag", `W/"`+version+`"`)
	if path.Ext(name) == ".js" { // Windows' registry may call it plain text, which no browser runs as a module
		header.Set("Content-Type", "text/javascript; charset=utf-8")
	}
}

func acceptsGzip(r *http.Request) bool {
	for offer := range strings.SplitSeq(strings.ReplaceAll(r.Header.Get("Accept-Encoding"), " ", ""), ",") {
		if name, weight, weighted := strings.Cut(offer, ";q="); name == "gzip" {
			return !weighted || strings.Trim(weight, "0.") != ""
		}
	}
	return false
}

func isHTML(name string) bool { return path.Ext(name) == ".html" }
