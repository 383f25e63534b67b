package testkit

import (
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"
)

// patience is how long a test waits for something that should come at once.
const patience = 60 * time.Second

var codePattern = regexp.MustCompile(`\d{4,}`)

// Console is the server's terminal.
type Console struct {
	tb testing.TB

	mu      sync.Mutex
	text    strings.Builder
	written chan struct{} // closed and replaced at each write
	read    map[string]int
}

func newConsole(t testing.TB) *Console {
	return &Console{tb: t, written: make(chan struct{}), read: map[string]int{}}
}

func (c *Console) Write(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	close(c.written)
	c.written = make(chan struct{})
	return c.text.Write(p)
}

// Printed is all that the server has printed.
func (c *Console) Printed() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.text.String()
}

// Next waits for the next whole line that holds marker, and gives what follows the marker.
func (c *Console) Next(marker string) string {
	c.tb.Helper()
	timeout := time.After(patience)
	for {
		c.mu.Lock()
		text, written := c.text.String(), c.written
		_, after, _ := strings.Cut(text[c.read[marker]:], marker)
		line, rest, whole := strings.Cut(after, "\n")
		if whole {
			c.read[marker] = len(text) - len(rest)
		}
		c.mu.Unlock()
		if whole {
			return line
		}

		select {
		case <-written:
		case <-timeout:
			c.tb.Fatalf("the server never printed %q; it printed:\n%s", marker, text)
		}
	}
}

// Message waits for the next SMS or email to a stored phone or address.
func (c *Console) Message(to string) string {
	c.tb.Helper()
	return c.Next(" to " + to + ": ")
}

// Code waits for the next code to a stored phone or address, and passes over notices.
func (c *Console) Code(to string) string {
	c.tb.Helper()
	for {
		if code := codePattern.FindString(c.Message(to)); code != "" {
			return code
		}
	}
}
