package migrations

import (
	"github.com/pocketbase/pocketbase/core"
)

const deliveryTables = `
ALTER TABLE _codes ADD COLUMN sealed BLOB;
ALTER TABLE _codes ADD COLUMN idle INTEGER NOT NULL DEFAULT FALSE;
ALTER TABLE _code_sends ADD COLUMN idle INTEGER NOT NULL DEFAULT FALSE;
ALTER TABLE _code_sends ADD COLUMN decoy INTEGER NOT NULL DEFAULT FALSE;

CREATE TABLE _solved_challenges (nonce TEXT PRIMARY KEY NOT NULL, expires_at TEXT NOT NULL) WITHOUT ROWID;
CREATE INDEX idx_solved_challenges_expires ON _solved_challenges (expires_at);

CREATE TABLE _standings (
	prefix   TEXT NOT NULL,
	provider TEXT NOT NULL,
	demoted  INTEGER NOT NULL,
	recent   TEXT NOT NULL,
	PRIMARY KEY (prefix, provider)
) WITHOUT ROWID;`

// The casts tell PocketBase each column's type.
const deliveryByPrefixQuery = `
SELECT
	id,
	CAST(provider AS TEXT) AS provider,
	CAST(prefix AS TEXT) AS prefix,
	CAST(entered AS INT) AS entered,
	CAST(no_resend AS INT) AS no_resend,
	CAST(no_resend_percent AS REAL) AS no_resend_percent,
	CAST(average_seconds AS REAL) AS average_seconds
FROM (
	SELECT
		provider || '_' || substr(prefix, 2) AS id,
		provider,
		prefix,
		COUNT(*) AS entered,
		SUM(NOT resent) AS no_resend,
		ROUND(100.0 * SUM(NOT resent) / COUNT(*), 1) AS no_resend_percent,
		ROUND(AVG(IIF(resent, NULL, 86400 * (julianday(entered) - julianday(created)))), 1) AS average_seconds
	FROM outbox
	WHERE prefix != '' AND state IN ('sent', 'delivered')
	GROUP BY provider, prefix
)`

func init() {
	core.AppMigrations.Register(func(app core.App) error {
		if _, err := app.DB().NewQuery(deliveryTables).Execute(); err != nil {
			return err
		}

		outbox, err := app.FindCollectionByNameOrId("outbox")
		if err != nil {
			return err
		}
		outbox.Fields.Add(
			&core.TextField{Name: "resend_of", Help: "The message whose code was not entered before this one was asked for."},
			&core.DateField{Name: "entered", Help: "When its code, or that of a resend, was entered."},
			&core.BoolField{Name: "resent", Help: "The code was entered only after another message was sent."},
			&core.TextField{Name: "prefix", Help: "The operator prefix under which delivery_by_prefix counts it."},
		)
		outbox.AddIndex("idx_outbox_recipient", false, "recipient, created", "")
		if err := app.Save(outbox); err != nil {
			return err
		}

		view := core.NewViewCollection("delivery_by_prefix")
		view.ViewQuery = deliveryByPrefixQuery
		return app.Save(view)
	}, nil)
}
