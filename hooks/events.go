package hooks

import (
	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/hook"
)

// Event is what every event has. Each fires inside its operation's
// transaction, so an error undoes all of it, and a slow handler holds up every write.
type Event struct {
	hook.Event

	// App is the transaction. Write through it alone: any other app would wait for it for ever.
	App core.App

	// API is the door: "mobile", "syrian", "basic", "marketplace", "v1",
	// "pocketbase", "dashboard", "cli" or "cron". It is empty for your own app.Save.
	API string

	// IP is the client's address, and Request its request. Outside HTTP they are empty and nil.
	IP      string
	Request *core.RequestEvent
}

// SignUpEvent is the event of [App.OnSignUp].
type SignUpEvent struct {
	Event
	Record *core.Record // of users
}

// SignInEvent is the event of [App.OnSignIn].
type SignInEvent struct {
	Event
	Record    *core.Record // of users
	SessionID string       // its record in sessions exists after e.Next()

	// Method is "password", "code", "sign_up", "oauth2", "passkey" or "impersonation". For
	// your own call of apis.RecordAuthResponse it is the method you named, or "custom".
	Method string

	// Factors is what the sign-in showed, among "pwd", "sms", "email", "oauth", "otp"
	// and "passkey", with "mfa" if that makes two steps.
	Factors []string
}

// SendCodeEvent is the event of [App.OnSendCode]. It never holds the code.
type SendCodeEvent struct {
	Event
	To      string // a phone in E.164, or an email address
	Purpose string // "activation", "reset", "sign_in", "reauth", "change_phone" or "change_email"
}

// SessionEndEvent is the event of [App.OnSessionEnd].
type SessionEndEvent struct {
	Event
	Record    *core.Record // of users
	SessionID string       // its record in sessions exists until e.Next()

	// Reason is "logout", "revoked", "password", "account", "replaced", "theft" or "expired".
	Reason string
}
