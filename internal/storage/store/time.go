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
	var parsed types.DateTime
	err := parsed.Scan(value)
	*t = Time(parsed.Time())
	return err
}
