package mobile

import (
	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/session"
)

type sessionBody struct {
	ID         string         `json:"id"`
	Current    bool           `json:"current"`
	Device     deviceBody     `json:"device"`
	IP         *string        `json:"ip"`
	Method     session.Method `json:"method"`
	CreatedAt  *string        `json:"created_at"`
	LastUsedAt *string        `json:"last_used_at"`
}

type deviceBody struct {
	Type  *string `json:"type"`
	Agent *string `json:"agent"`
}

func listSessions(r *api.Request) error {
	all, err := r.Sessions.List(r.Identity.User.ID)
	if err != nil {
		return err
	}
	list := make([]sessionBody, len(all))
	for i, s := range all {
		list[i] = sessionBody{
			ID:         s.ID,
			Current:    s.ID == r.Identity.Session.ID,
			Device:     deviceBody{Type: api.Null(s.DeviceType), Agent: api.Null(s.Agent)},
			IP:         api.Null(s.IP),
			Method:     s.Method,
			CreatedAt:  api.Timestamp(s.Created),
			LastUsedAt: api.Timestamp(s.LastUsed),
		}
	}
	return Reply(r, "", list)
}

func endSession(r *api.Request) error {
	return done(r, "session_ended", r.Sessions.Revoke(r.Context(), r.Identity, r.Event.Request.PathValue("id")))
}

func endOtherSessions(r *api.Request) error {
	return done(r, "sessions_ended", r.Sessions.RevokeOthers(r.Context(), r.Identity))
}

func replaceDevice(r *api.Request) error {
	v := r.Validate()
	device := readDevice(v, v.Text("device_token").Required())
	if err := v.Err(); err != nil {
		return err
	}
	return done(r, "device_updated", r.Sessions.ReplaceDevice(r.Context(), r.Identity, device))
}
