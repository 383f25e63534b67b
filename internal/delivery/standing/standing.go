// Package standing learns which SMS providers' codes arrive, from the codes that
// users enter, and moves the others down their routes.
package standing

import (
	"hash/crc32"
	"slices"
	"time"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/types"

	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

// A provider moves down when resendsToFall of its last few numbers needed a
// resend, and back when arrivalsToRise in a row needed none.
const (
	lastFew        = 6
	resendsToFall  = 4
	arrivalsToRise = 2
)

// everywhere is the prefix of a provider's standing over all numbers.
const everywhere = "*"

// Outcome is what became of one SMS whose code was entered in the end.
type Outcome struct {
	Provider string
	To       string
	Resent   bool          // another message had to follow it
	Took     time.Duration // from the request for it until the code was entered
}

// Prefix names a number's operator: its dial code and the next two digits.
func Prefix(to string) string {
	dialCode, national := phone.Split(to)
	return "+" + dialCode + national[:min(2, len(national))]
}

// vote is one number's latest outcome. The number is kept only as 16 bits,
// enough to tell a few apart.
type vote struct {
	Number uint16 `json:"number"`
	Resent bool   `json:"resent"`
}

type standing struct {
	provider, prefix string
	demoted          bool
	recent           types.JSONArray[vote] // since it last moved, oldest first
}

// Record adds an outcome to its provider's standing, over all numbers and for its prefix.
func Record(tx core.App, o Outcome) error {
	down, err := record(tx, o, everywhere)
	if err != nil || down && o.Resent { // an outage says nothing about one operator
		return err
	}
	_, err = record(tx, o, Prefix(o.To))
	return err
}

// record reports whether the provider was down before the outcome.
func record(tx core.App, o Outcome, prefix string) (wasDown bool, err error) {
	s, err := store.First(tx, func(row store.Row) (s standing, err error) {
		err = row.Scan(&s.demoted, &s.recent)
		return s, err
	}, "SELECT demoted, recent FROM _standings WHERE prefix = ? AND provider = ?", prefix, o.Provider)
	if err != nil {
		return false, err
	}
	s.provider, s.prefix, wasDown = o.Provider, prefix, s.demoted

	s.add(vote{uint16(crc32.ChecksumIEEE([]byte(o.To))), o.Resent})
	if s.demoted != wasDown {
		tx.TxInfo().OnComplete(func(err error) error {
			if err == nil {
				s.announce(tx)
			}
			return nil
		})
	}
	return wasDown, store.Exec(tx, "INSERT OR REPLACE INTO _standings (prefix, provider, demoted, recent) VALUES (?, ?, ?, ?)",
		prefix, o.Provider, s.demoted, s.recent)
}

// add counts a vote in place of its number's earlier one, so that no one phone can move a provider.
func (s *standing) add(v vote) {
	s.recent = append(slices.DeleteFunc(s.recent, func(old vote) bool { return old.Number == v.Number }), v)
	s.recent = s.recent[max(len(s.recent)-lastFew, 0):]

	resends, arrivalsInARow := 0, 0
	for _, v := range s.recent {
		arrivalsInARow++
		if v.Resent {
			resends, arrivalsInARow = resends+1, 0
		}
	}
	if s.demoted && arrivalsInARow >= arrivalsToRise || !s.demoted && resends >= resendsToFall {
		s.demoted, s.recent = !s.demoted, nil
	}
}

func (s *standing) announce(app core.App) {
	if s.demoted {
		app.Logger().Warn("A provider's codes keep needing a resend: it moves down its routes", "provider", s.provider, "prefix", s.prefix)
	} else {
		app.Logger().Info("A provider's codes arrive again: it is back in its place", "provider", s.provider, "prefix", s.prefix)
	}
}
