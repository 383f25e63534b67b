package session

import (
	"slices"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Summary is a session as its owner sees it.
type Summary struct {
	Session
	DeviceType string
	Agent      string
	IP         string
	LastUsed   time.Time
}

// List gives an account's live sessions, the last used first.
func (s *Service) List(userID string) ([]Summary, error) {
	all, err := s.byLastUse(s.App, userID)
	now := s.Now()
	return slices.DeleteFunc(all, func(m Summary) bool { return !s.alive(m.Session, m.LastUsed, now) }), err
}

// byLastUse counts the use that is not stored yet, and lists lapsed sessions too.
func (s *Service) byLastUse(app core.App, userID string) ([]Summary, error) {
	all, err := store.All(app, func(row store.Row) (m Summary, err error) {
		err = row.Scan(append(m.places(&m.LastUsed), &m.DeviceType, &m.IP, &m.Agent)...)
		m.LastUsed = latest(m.LastUsed, s.activity.pendingFor(m.ID), s.activity.seen.last(m.ID))
		return m, err
	}, "SELECT "+sessionColumns+`device_type, ip,
		coalesce((SELECT agent_token FROM devices WHERE devices.id = sessions.device), user_agent)
		FROM sessions WHERE user = ? ORDER BY rowid DESC`, userID)

	slices.SortStableFunc(all, func(a, b Summary) int { return b.LastUsed.Compare(a.LastUsed) })
	return all, err
}
