package session

import (
	"hash/maphash"
	"sync/atomic"
	"time"
)

const (
	sightings = 1 << 17
	timeBits  = 42 // of Unix milliseconds, which last until 2109
)

// seen remembers the exact last use of sessions, which is stored only to within
// minutes. A session that loses its place to another falls back on that.
type seen struct {
	seed maphash.Seed
	at   [sightings]atomic.Uint64 // the high bits of a session's hash, then the time
}

func (s *seen) placeOf(sessionID string) (place *atomic.Uint64, tag uint64) {
	hash := maphash.String(s.seed, sessionID)
	return &s.at[hash%sightings], hash >> timeBits << timeBits
}

func (s *seen) note(sessionID string, at time.Time) {
	place, tag := s.placeOf(sessionID)
	place.Store(tag | uint64(at.UnixMilli())&(1<<timeBits-1))
}

// last is the zero time for a session that is not remembered.
func (s *seen) last(sessionID string) time.Time {
	place, tag := s.placeOf(sessionID)
	if milli := place.Load() ^ tag; milli < 1<<timeBits {
		return time.UnixMilli(int64(milli)).UTC()
	}
	return time.Time{}
}
