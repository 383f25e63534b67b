package migrations

import (
	"github.com/pocketbase/pocketbase/core"
)

const outboxCodesTable = `
CREATE TABLE _outboxCodes (
	message TEXT PRIMARY KEY NOT NULL REFERENCES outbox (id) ON DELETE CASCADE,
	sealed  BLOB NOT NULL,
	expires TEXT NOT NULL
) WITHOUT ROWID;
CREATE INDEX idx_outboxCodes_expires ON _outboxCodes (expires);`

// The casts tell PocketBase each column's type.
const outboxByProviderQuery = `
SELECT
	id,
	CAST(attempts AS INT) AS attempts,
	CAST(accepted AS INT) AS accepted,
	CAST(delivered AS INT) AS delivered,
	CAST(undelivered AS INT) AS undelivered,
	CAST(success_percent AS REAL) AS success_percent
FROM (
	SELECT
		provider AS id,
		COUNT(*) AS attempts,
		SUM(result IN ('sent', 'delivered', 'undelivered')) AS accepted,
		SUM(result = 'delivered') AS delivered,
		SUM(result = 'undelivered') AS undelivered,
		ROUND(100.0 * SUM(result IN ('sent', 'delivered')) / COUNT(*), 1) AS success_percent
	FROM (
		SELECT json_extract(a.value, '$.provider') AS provider, json_extract(a.value, '$.result') AS result
		FROM outbox, json_each(outbox.history) AS a
	)
	GROUP BY provider
)`

func init() {
	core.AppMigrations.Register(outboxUp, outboxDown)
}

func outboxUp(app core.App) error {
	outbox := core.NewBaseCollection("outbox")
	outbox.Fields.Add(
		&core.TextField{Name: "recipient", Presentable: true, Help: "The phone or email address."},
		&core.SelectField{Name: "state", Values: []string{"waiting", "sent", "delivered", "failed", "dropped"},
			Help: "waiting: will be tried again. sent: a provider accepted it. delivered: a receipt confirmed it. " +
				"failed: no provider is left to try. dropped: its code expired, or was used or replaced, first."},
		&core.TextField{Name: "provider", Help: "The provider of the latest attempt."},
		&core.NumberField{Name: "attempts", OnlyInt: true, Help: "How many times a provider was asked."},
		&core.TextField{Name: "error", Help: "Why it is not sent, without passwords or the code."},
		&core.TextField{Name: "kind", Help: "activation, reset, sign_in, change, phone_replaced or email_replaced."},
		&core.SelectField{Name: "channel", Values: []string{"sms", "email"}, Help: "How it travels."},
		&core.TextField{Name: "locale", Help: "The language of the text: ar or en."},
		&core.TextField{Name: "ref", Help: "The provider's own id for the message, to quote to its support."},
		&core.JSONField{Name: "history", Help: "Every attempt, oldest first: when, which provider, and its answer."},
		&core.TextField{Name: "code_id", Help: "The id of the code's record. The code itself is never shown."},
		&core.DateField{Name: "expires", Help: "It is never sent after this time."},
		&core.AutodateField{Name: "created", OnCreate: true},
		&core.AutodateField{Name: "updated", OnCreate: true, OnUpdate: true},
	)
	outbox.AddIndex("idx_outbox_state", false, "state, created", "")
	outbox.AddIndex("idx_outbox_ref", false, "ref", "")
	if err := app.Save(outbox); err != nil {
		return err
	}

	if _, err := app.DB().NewQuery(outboxCodesTable).Execute(); err != nil {
		return err
	}

	view := core.NewViewCollection("delivery_by_provider")
	view.ViewQuery = outboxByProviderQuery
	return app.Save(view)
}

func outboxDown(app core.App) error {
	if _, err := app.DB().DropTable("_outboxCodes").Execute(); err != nil {
		return err
	}
	for _, name := range []string{"delivery_by_provider", "outbox"} {
		collection, err := app.FindCollectionByNameOrId(name)
		if err != nil {
			return err
		}
		if err := app.Delete(collection); err != nil {
			return err
		}
	}
	return nil
}
