package push

import (
	"encoding/json/v2"
	"errors"
	"fmt"
	"strings"
)

// MaxBytes is the most that FCM takes of a message's texts and data, as JSON.
const MaxBytes = 4096

// What Message.Check finds.
var (
	ErrEmpty    = errors.New("a push needs a title, a body or data")
	ErrTooLarge = fmt.Errorf("a push holds at most %d bytes", MaxBytes)
)

// ReservedKeyError is a key of a message's data that FCM keeps for itself.
type ReservedKeyError string

func (key ReservedKeyError) Error() string {
	return fmt.Sprintf("FCM does not allow the key %q in a push's data", string(key))
}

// Message is what a device is told. One with data alone shows nothing.
type Message struct {
	Title string            `json:"title,omitempty"`
	Body  string            `json:"body,omitempty"`
	Data  map[string]string `json:"data,omitempty"`
}

// Check refuses what FCM would, while the sender can still be told.
func (m Message) Check() error {
	if m.Title == "" && m.Body == "" && len(m.Data) == 0 {
		return ErrEmpty
	}
	for key := range m.Data {
		if key == "" || key == "from" || key == "message_type" || strings.HasPrefix(key, "google.") || strings.HasPrefix(key, "gcm.") {
			return ReservedKeyError(key)
		}
	}
	encoded, err := json.Marshal(m.envelope(""))
	if len(encoded) > MaxBytes {
		return ErrTooLarge
	}
	return err
}

// envelope is FCM's Message resource.
type envelope struct {
	Token        string            `json:"token,omitempty"`
	Notification Message           `json:"notification,omitempty"`
	Data         map[string]string `json:"data,omitempty"`
}

func (m Message) envelope(token string) envelope {
	return envelope{Token: token, Notification: Message{Title: m.Title, Body: m.Body}, Data: m.Data}
}
