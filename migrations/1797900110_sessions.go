package migrations

import "github.com/pocketbase/pocketbase/core"

const sessionBounds = `
UPDATE sessions SET _proved_at = iif(method IN ('import', 'impersonation'), '', created), _factors = CASE
	WHEN method = 'password' OR method = 'sign_up' AND api != 'mobile' THEN 'pwd'
	WHEN method = 'sign_up' AND (SELECT role = 'admin' AND email_verified_at != '' FROM users WHERE id = sessions.user) THEN 'email'
	WHEN method IN ('code', 'sign_up') THEN 'sms'
	WHEN method = 'oauth2' THEN 'oauth'
	ELSE '' END;
CREATE TRIGGER sessions_proved AFTER UPDATE OF _factors, _proved_at ON sessions BEGIN INSERT INTO _changes (user) VALUES (old.user); END;

ALTER TABLE _tokens ADD COLUMN in_family BOOLEAN NOT NULL DEFAULT FALSE;
DROP INDEX idx_tokens_spent;
`

func init() {
	core.AppMigrations.Register(func(app core.App) error {
		sessions, err := app.FindCollectionByNameOrId("sessions")
		if err != nil {
			return err
		}
		sessions.Fields.Add(
			&core.TextField{Name: "_factors", Help: "What the sign-in showed: pwd, sms, email, oauth, otp or passkey."},
			&core.DateField{Name: "_proved_at", Help: "When its holder last proved who they are."},
			&core.TextField{Name: "_last_device", Hidden: true, Help: "The device that it had until another session took its push token."},
		)
		if err := app.Save(sessions); err != nil {
			return err
		}
		_, err = app.DB().NewQuery(sessionBounds).Execute()
		return err
	}, nil)
}
