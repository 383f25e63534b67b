package api

import "time"

// Null gives JSON's null for an empty string.
func Null(s string) *string {
	if s == "" {
		return nil
	}
	return &s
}

// Timestamp writes a time as Laravel and Django do, or null for the zero time.
func Timestamp(t time.Time) *string {
	if t.IsZero() {
		return nil
	}
	return Null(t.UTC().Format("2006-01-02T15:04:05.000000Z"))
}
