package main

import (
	"encoding/json"
	"errors"
	"net/http"
	"regexp"
	"sync"
	"time"
)

var codePattern = regexp.MustCompile(`\d{6}`)

// provider is an SMS gateway that hands each message to whoever waits for it.
type provider struct {
	waiting sync.Map // a phone number, to the channel for its next message
}

func (p *provider) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var sms struct{ To, Text string }
	if err := json.NewDecoder(r.Body).Decode(&sms); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	if texts, ok := p.waiting.LoadAndDelete(sms.To); ok {
		texts.(chan string) <- sms.Text
	}
}

// codeAfter makes a request, and waits for the code that it sends to a phone.
func (p *provider) codeAfter(c *connection, req request, phone string) (string, error) {
	texts := make(chan string, 1)
	p.waiting.Store(phone, texts)
	if err := c.call(req, nil); err != nil {
		return "", err
	}
	select {
	case text := <-texts:
		return codePattern.FindString(text), nil
	case <-time.After(time.Minute):
		return "", errors.New("a message never reached the provider")
	}
}
