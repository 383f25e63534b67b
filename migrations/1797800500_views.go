package migrations

import "github.com/pocketbase/pocketbase/core"

// The casts tell PocketBase each column's type. Days are in UTC.
const (
	signUpsByDayQuery = `
SELECT
	id,
	CAST(sign_ups AS INT) AS sign_ups,
	CAST(pending AS INT) AS pending
FROM (
	SELECT substr(created, 1, 10) AS id, COUNT(*) AS sign_ups, SUM(status = 'pending') AS pending
	FROM users
	GROUP BY 1
)`

	signInsByDayQuery = `
SELECT
	id,
	CAST(sign_ins AS INT) AS sign_ins,
	CAST(accounts AS INT) AS accounts,
	CAST(failures AS INT) AS failures
FROM (
	SELECT
		substr(created, 1, 10) AS id,
		SUM(action = 'sign_in') AS sign_ins,
		COUNT(DISTINCT CASE WHEN action = 'sign_in' AND user != '' THEN user END) AS accounts,
		SUM(action = 'sign_in_failed') AS failures
	FROM audit_events
	WHERE action IN ('sign_in', 'sign_in_failed')
	GROUP BY 1
)`
)

func init() {
	core.AppMigrations.Register(func(app core.App) error {
		users, err := app.FindCollectionByNameOrId(usersCollectionID)
		if err != nil {
			return err
		}
		users.PasswordAuth.IdentityFields = []string{"phone", core.FieldNameEmail, "username"}
		if err := app.Save(users); err != nil {
			return err
		}

		for name, query := range map[string]string{"sign_ups_by_day": signUpsByDayQuery, "sign_ins_by_day": signInsByDayQuery} {
			view := core.NewViewCollection(name)
			view.ViewQuery = query
			if err := app.Save(view); err != nil {
				return err
			}
		}

		settings := app.Settings()
		if settings.Meta.AppName != "Acme" { // PocketBase's default
			return nil
		}
		settings.Meta.AppName = "Miftah"
		return app.Save(settings)
	}, nil)
}
