package overview

import (
	"cmp"
	"net/url"
	"strconv"
	"time"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// summary is how the server is doing.
type summary struct {
	Now     time.Time    `json:"now"`
	Days    []dayLine    `json:"days"`
	Codes   []codeTotals `json:"codes"`
	SMS     smsBudgets   `json:"sms"`
	Queues  []queue      `json:"queues"`
	Demoted []demotion   `json:"demoted"`
}

type dayLine struct {
	totals
	CodesSent    int `json:"codes_sent"`
	CodesEntered int `json:"codes_entered"`
}

type smsBudgets struct {
	Enforced bool      `json:"enforced"`
	Renews   time.Time `json:"renews"`
	Budgets  []budget  `json:"budgets"`
}

type budget struct {
	Country string `json:"country"`
	Spent   int64  `json:"spent"`
	Limit   int64  `json:"limit"`
	Reserve int64  `json:"reserve"`
}

// demotion is a provider that has moved down its routes, since its codes keep needing a resend.
type demotion struct {
	Provider string `json:"provider"`
	Text     string `json:"text"`
}

func (o *overview) summary(query url.Values, w words) (*summary, error) {
	n, err := strconv.Atoi(cmp.Or(query.Get("days"), "30"))
	if err != nil || n < 1 || n > mostDays {
		return nil, badInput("refusal.days")
	}
	app, s := o.codes.App, &summary{Now: o.codes.Now().UTC()}

	days, err := lastDays(app, s.Now, n)
	if err != nil {
		return nil, err
	}
	for _, t := range days {
		line := dayLine{totals: t}
		for _, c := range t.codes {
			line.CodesSent += c.Sent
			line.CodesEntered += c.Entered
			s.Codes = addCodes(s.Codes, c)
		}
		s.Days = append(s.Days, line)
	}

	spending, err := o.codes.SpentToday()
	if err != nil {
		return nil, err
	}
	s.SMS = smsBudgets{Enforced: o.codes.Config.RateLimits, Renews: o.codes.BudgetsRenew().UTC()}
	for _, b := range spending {
		s.SMS.Budgets = append(s.SMS.Budgets, budget(b))
	}

	if s.Queues, err = queues(app, s.Now); err != nil {
		return nil, err
	}
	s.Demoted, err = store.All(app, func(row store.Row) (d demotion, err error) {
		var prefix string
		err = row.Scan(&d.Provider, &prefix)
		if d.Text = w.say("demoted.everywhere", d.Provider); prefix != "*" {
			d.Text = w.say("demoted.prefix", d.Provider, prefix)
		}
		return d, err
	}, "SELECT provider, prefix FROM _standings WHERE demoted ORDER BY prefix, provider")
	return s, err
}
