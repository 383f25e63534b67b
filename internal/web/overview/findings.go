package overview

import (
	"slices"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/otp"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

// recent is how long the fate of a code stays the likeliest reason for a call.
const recent = time.Hour

// finding is part of the answer to "I never got my code".
type finding struct {
	Code   string    `json:"code"`
	Tone   tone      `json:"tone"`
	Text   string    `json:"text"`
	Advice string    `json:"advice,omitzero"`
	Error  string    `json:"error,omitzero"`
	At     time.Time `json:"at,omitzero"`
	Until  time.Time `json:"until,omitzero"`
}

func (w words) finding(code string, t tone, values ...string) finding {
	f := finding{Code: code, Tone: t, Text: w.say("finding."+code, values...)}
	if id := "advice." + code; w.knows(id) {
		f.Advice = w.say(id)
	}
	return f
}

// findings gives the fate of the latest code, and what stands in the way of the next. The likeliest
// answer is first. A refused request leaves no trace, so only the second part can account for one.
func (o *overview) findings(subject user.Identifier, users []*user.User, s *story, w words) ([]finding, error) {
	obstacles, err := o.obstacles(subject, users, w)
	if err != nil {
		return nil, err
	}

	last := lastCode(s.Messages, w)
	i := slices.IndexFunc(obstacles, func(f finding) bool { return f.Tone != bad })
	switch {
	case s.Now.Sub(last.At) < recent && last.Tone != good:
		i = 0
	case i < 0:
		i = len(obstacles)
	}
	if last.Code == "last_"+string(otp.NoAccount) { // it has said so
		obstacles = slices.DeleteFunc(obstacles, func(f finding) bool { return f.Code == "no_account" })
	}
	mistyped := func(e event) bool { return e.wrongCode && !e.At.Before(last.At) }
	if (last.Code == "last_sent" || last.Code == "last_delivered") && slices.ContainsFunc(s.Trail, mistyped) {
		return slices.Insert(obstacles, i, last, w.finding("wrong_code", warning)), nil
	}
	return slices.Insert(obstacles, i, last), nil
}

func lastCode(messages []message, w words) finding {
	i := slices.IndexFunc(messages, func(m message) bool { return m.isCode })
	if i < 0 {
		return w.finding("never_asked", warning)
	}
	m := messages[i]
	switch {
	case !m.Entered.IsZero(): // whichever message brought it
		m.Fate, m.Tone, m.Error = "entered", good, ""
	case m.Fate == "sent", m.Fate == "delivered":
		m.Tone = warning
	}
	f := w.finding("last_"+m.Fate, m.Tone, m.provider, m.To)
	f.At, f.Error = m.At, m.Error
	return f
}

// obstacles lists the bad ones first.
func (o *overview) obstacles(subject user.Identifier, users []*user.User, w words) (all []finding, err error) {
	switch {
	case subject.Field == user.FieldUsername:
		all = append(all, w.finding("no_destination", bad))
	case subject.Field == user.FieldPhone && !phone.Textable(subject.Value):
		all = append(all, w.finding("not_mobile", bad))
	default:
		why, until, err := o.codes.Obstacle(subject.Value)
		if err != nil {
			return nil, err
		}
		if why != "" {
			f := w.finding(string(why), bad)
			f.Until = until.UTC()
			all = append(all, f)
		}
	}

	if len(users) == 0 {
		return append(all, w.finding("no_account", neutral)), nil
	}
	switch state := stateOf(users[0], o.codes.Now()); state {
	case string(user.Active):
	case string(user.Pending):
		all = append(all, w.finding(state, neutral))
	default:
		f := w.finding(state, bad)
		if state == "banned" {
			f.Until = users[0].BannedUntil
		}
		all = slices.Insert(all, 0, f)
	}
	return all, nil
}
