package dossier

// Each list names its columns, so that a new one, which may be a secret, stays out until it is added here.

// Passkey leaves out the credential.
type Passkey struct {
	Name     string `json:"name"`
	TwoStep  bool   `json:"two_step"`
	Created  Time   `json:"created_at"`
	LastUsed Time   `json:"last_used_at"`
}

const passkeys = "SELECT name, two_step, created, last_used FROM _passkeys WHERE user = {:user} ORDER BY rowid"

// Link is an account at a provider that signs this one in.
type Link struct {
	Provider string `json:"provider"`
	Subject  string `json:"subject"`
	Created  Time   `json:"created_at"`
}

const links = `SELECT provider, providerId AS subject, created FROM _externalAuths
	WHERE collectionRef = (SELECT id FROM _collections WHERE name = 'users') AND recordRef = {:user} ORDER BY rowid`

// Undo is how the account was reached before a change that a reset can still undo.
type Undo struct {
	Phone     string `json:"phone"`
	Email     string `json:"email"`
	Username  string `json:"username"`
	ExpiresAt Time   `json:"expires_at"`
}

const undo = "SELECT phone, email, username, expires_at FROM _undo WHERE user = {:user}"

// Session leaves out the tokens.
type Session struct {
	API        string `json:"api"`
	Method     string `json:"method"`
	Factors    string `json:"factors"`
	DeviceType string `json:"device_type"`
	IP         string `json:"ip"`
	UserAgent  string `json:"user_agent"`
	Created    Time   `json:"created_at"`
	LastUsed   Time   `json:"last_used_at"`
}

const sessions = `SELECT api, method, _factors AS factors, device_type, ip, user_agent, created, last_used
	FROM sessions WHERE user = {:user} ORDER BY rowid`

// Device leaves out the push token.
type Device struct {
	Type    string `json:"type"`
	Agent   string `json:"agent"`
	Active  bool   `json:"active"`
	Created Time   `json:"created_at"`
	Updated Time   `json:"updated_at"`
}

const devices = "SELECT type, agent_token AS agent, status AS active, created, updated FROM devices WHERE user = {:user} ORDER BY rowid"

// Upload is a picture. The door that knows the server's address fills its URL in.
type Upload struct {
	ID      string `json:"id"`
	File    string `json:"-"`
	URL     string `json:"url"`
	Created Time   `json:"created_at"`
}

const uploads = "SELECT id, file, created FROM media WHERE user = {:user} ORDER BY rowid"

// Message leaves out the text, which may hold a code.
type Message struct {
	Recipient string `json:"to"`
	Channel   string `json:"channel"`
	Kind      string `json:"kind"`
	State     string `json:"state"`
	Created   Time   `json:"created_at"`
}

// What went to a phone or an email before the account proved it may have been somebody else's.
// A push is addressed to the account's id. So is a webhook, which is not for the person.
const messages = `SELECT recipient, channel, kind, state, outbox.created FROM outbox JOIN (
		SELECT phone AS address, phone_verified_at AS since FROM users WHERE id = {:user} AND phone_verified_at != _vouched_at
		UNION ALL SELECT email, email_verified_at FROM users WHERE id = {:user}
		UNION ALL SELECT id, '0' FROM users WHERE id = {:user}
	) ON recipient = address AND address != '' AND since != '' AND outbox.created >= since
	WHERE channel != 'webhook' ORDER BY outbox.rowid`

// Event is an entry of the audit trail. It does not say which admin acted, or from where.
type Event struct {
	Action  string `json:"action"`
	Detail  string `json:"detail"`
	ByAdmin bool   `json:"by_admin"`
	API     string `json:"api"`
	IP      string `json:"ip"`
	Created Time   `json:"created_at"`
}

const events = `SELECT action, detail, actor NOT IN ('', user) AS by_admin, api, iif(actor IN ('', user), ip, '') AS ip, created
	FROM audit_events WHERE user = {:user} ORDER BY rowid`
