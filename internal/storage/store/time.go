package store

import (
	"database/sql/driver"
	"time"

	"github.com/pocketbase/pocketbase/tools/types"
)

// Time reads and writes a time as PocketBase does: UTC text that sorts, to the
// millisecond, and empty for the zero time.
type Time time.Time

// Value implements driver.Valuer.
func (t Time) Value() (driver.Value, error) {
	if time.Time(t).IsZero() {
		return "", nil
	}
	return time.Time(t).UTC().Format(types.DefaultDateLayout), nil
}

// Scan implements sql.Scanner.
func (t *Time) Scan(value any) error {
	if text, ok := value.(string); ok {
		if parsed, ok := parseStored(text); ok {
			*t = Time(parsed)
			return nil
		}
	}
	var parsed types.DateTime
	err := parsed.Scan(value)
	*t = Time(parsed.Time())
	return err
}

// parseStored is the quick way for the form that Value writes. Go has a fast
// path for RFC 3339, from which that differs by one character.
func parseStored(text string) (time.Time, bool) {
	const date = len(time.DateOnly)
	if len(text) != len(types.DefaultDateLayout) || text[date] != ' ' {
		return time.Time{}, text == ""
	}
	var rfc [len(types.DefaultDateLayout)]byte
	copy(rfc[:], text)
	rfc[date] = 'T'
	var parsed time.Time
	err := parsed.UnmarshalText(rfc[:])
	return parsed, err == nil
}
