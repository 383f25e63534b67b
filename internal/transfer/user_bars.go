package transfer

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/miftah-auth/miftah/internal/transfer/table"
)

const barringWords = `banned|blocked|locked|lockout|suspen[ds]|disabl|deactiv|inactiv|delet|remov|archiv|blacklist|blocklist|denylist|` +
	`frozen|freez|revoked|terminat|trash|barred|restrict|denied|rejected|closed|discard|destroy|purged|erased|kicked|expelled|` +
	`حظر|محظور|موقوف|معطل|حذف|محذوف|مجمد`

var (
	// shutsPattern and opensPattern fit the name of a column that bars when it is set, and when it is not.
	shutsPattern = regexp.MustCompile(`(?i:` + barringWords + `|(^|[^a-z])(ban|block|lock|del|spam|spammer)($|[^a-z])|^(is|account|user)?_?expired$)|` +
		`(Ban|Block|Lock|Del|Spam|^ban|^block|^lock|^del)($|[A-Z])`)
	opensPattern = regexp.MustCompile(`^(is|account|user|member|login|signin|access|admin)*` +
		`(active|activated|enabled?|approved|allowed|valid|(can|allow)(login|signin|access)|نشط|فعال|مفعل|` +
		`(non|not|un|غير)(` + barringWords + `|expired)[a-z]*)(at|flag|account|user|login|byadmin)?$`)

	// undonePattern and untilPattern fit the key of a column with the time at which a bar ended, or will.
	undonePattern = regexp.MustCompile(`^un\w+at$`)
	untilPattern  = regexp.MustCompile(`(until|till|end|ends|endsat|expires|expiresat|expiry)$`)

	statusPattern        = regexp.MustCompile(`status|state|حالة`)
	accountStatusPattern = regexp.MustCompile(`^(account|user|member|login)(status|state)|^status(id|code)$|^الحالة$|^حالةالحساب$`)

	// claimPattern fits a bar inside JSON, such as one of Firebase's custom claims.
	claimPattern = regexp.MustCompile(`(?i)(` + barringWords + `)\w*"\s*:\s*"?true`)
)

// bars are a table's columns that shut accounts, and the ignored ones that might. Both go by their keys.
type bars struct {
	columns   map[string]bar
	flagsBans bool     // so a date in banned_until is no ban by itself
	unusual   []string // for the summary: those that are read by another name than ours
	suspects  map[string]*suspect
}

// suspect is a column that would be ignored.
type suspect struct {
	shuts, opens, status, accountStatus bool // what its name looks like

	line int // of the first open account that it seems to bar
	text string
}

// findBars also reads a column that goes to a developer's field, unless we exported it from one.
func findBars(s *source, ours bool) bars {
	found := bars{columns: map[string]bar{}, suspects: map[string]*suspect{}}
	for _, key := range s.keys {
		m := s.words[key]
		b, ok := barOf(m.field)
		if byName := m.rank != mapped && (!ok || m.field == fieldDisabled || m.field == fieldEnabled); byName {
			if b, ok = usualBar(key); ok && !ours {
				found.unusual = append(found.unusual, fmt.Sprintf("%s (%s)", s.spellings[key], b.means))
			}
			ok = ok && !ours
		}

		switch name := s.spellings[key]; {
		case ok:
			found.columns[key], found.flagsBans = b, found.flagsBans || b.timed
			s.use(key)
		case slices.Contains(s.ignored, name) && m.rank != mapped && !undonePattern.MatchString(key):
			found.suspects[key] = &suspect{
				shuts: shutsPattern.MatchString(name), opens: opensPattern.MatchString(key),
				status: statusPattern.MatchString(key), accountStatus: accountStatusPattern.MatchString(key),
			}
		}
	}
	return found
}

// watch notes the ignored columns that seem to bar an account that would arrive open.
func (b bars) watch(r *row, a *account, statuses map[string]standing) {
	if len(b.suspects) == 0 {
		return
	}
	for _, c := range r.from.Cells {
		if s := b.suspects[c.Key]; s != nil && s.line == 0 && s.bars(c.Text, a, statuses) {
			s.line, s.text = r.line, c.Text
		}
	}
}

func (s *suspect) bars(text string, a *account, statuses map[string]standing) bool {
	if strings.HasPrefix(text, "{") && strings.Contains(text, "true") && claimPattern.MatchString(text) {
		return true
	}
	if !s.shuts && !s.opens && !s.status {
		return false
	}
	set, _, err := table.Event(text, 0)
	set = set || err != nil && text != "[]" && text != "{}"
	means := statuses[statusKey(text)]
	switch {
	case s.opens:
		return !set && !a.inactive
	case means == active:
		return false
	case s.shuts:
		return set
	}
	return s.accountStatus && text != "" || means == banned || means == disabled || means == deleted
}

// unsettled stops an import that would let in people whom the table may bar. A second run could not bar them.
func (b bars) unsettled(s *source) (err error) {
	for _, key := range s.keys {
		found := b.suspects[key]
		if found == nil || found.line == 0 {
			continue
		}
		name := s.spellings[key]
		remedy := fmt.Sprintf("say what it means with --map %s, or =%s or =%s", quote(name+"="+string(fieldBanned)), fieldDisabled, fieldDeleted)
		switch {
		case strings.HasPrefix(found.text, "{"):
			remedy = "give the bar a column of its own"
		case found.opens:
			remedy = "read it with --map " + quote(name+"="+string(fieldEnabled))
		case found.shuts && untilPattern.MatchString(key) && !b.flagsBans && !s.has(fieldBannedUntil):
			remedy = "read it with --map " + quote(name+"="+string(fieldBannedUntil))
		case found.status:
			remedy = "read it with --map " + quote(name+"="+string(fieldStatus))
		}
		err = errors.Join(err, fmt.Errorf("the column %s looks as if it bars people (line %d has %s), and would be ignored; %s, or dismiss it with --map %s",
			quote(name), found.line, quote(found.text), remedy, quote(name+"=-")))
	}
	return err
}
