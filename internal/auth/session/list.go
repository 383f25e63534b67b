package session

import (
	"slices"
	"time"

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
	all, err := store.All(s.App, func(row store.Row) (m Summary, err error) {
		err = row.Scan(&m.ID, &m.API, (*string)(&m.Method), (*store.Time)(&m.Created), (*store.Time)(&m.ExpiresAt),
			(*store.Time)(&m.LastUsed), &m.DeviceType, &m.IP, &m.Agent)
		if pending := s.activity.pendingFor(m.ID); pending.After(m.LastUsed) {
			m.LastUsed = pending
		}
		return m, err
	}, "SELECT "+sessionColumns+`device_type, ip,
		coalesce((SELECT agent_token FROM devices WHERE devices.id = sessions.device), user_agent)
		FROM sessions WHERE user = ? ORDER BY rowid DESC`, userID)

	now := s.Now()
	all = slices.DeleteFunc(all, func(m Summary) bool { return !s.alive(m.Session, m.LastUsed, now) })
	slices.SortStableFunc(all, func(a, b Summary) int { return b.LastUsed.Compare(a.LastUsed) })
	return all, err
}
