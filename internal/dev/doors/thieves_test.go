package doors_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// actor tries things on one account with what he holds, and keeps whatever they bring.
type actor struct {
	*testkit.Kit
	t        *testing.T
	dice     *rand.Rand
	provider *testkit.Provider
	trail    *[]string

	name     string
	account  string   // the one that is fought over
	names    []string // by which he would log in to it
	inboxes  []string // the phones and emails whose codes he reads
	password string
	tokens   []testkit.Header
	recovery []string
	keys     []*doors.Passkey
}

func pick[T any](a *actor, from []T) (one T) {
	if len(from) > 0 { // mostly the newest, as a thief would
		one = from[max(a.dice.IntN(len(from)), a.dice.IntN(len(from)))]
	}
	return one
}

func kindOf(identifier string) string {
	return map[bool]string{true: "email", false: "phone"}[strings.Contains(identifier, "@")]
}

func (a *actor) call(method, path string, content body) *testkit.Reply {
	auth := pick(a, a.tokens)
	if auth.Name == "" {
		auth = testkit.Bearer("none")
	}
	return a.Do(method, path, content, auth, testkit.AsClient)
}

// codeTo gives the code that asking sends to an inbox, or a guess if none comes.
func (a *actor) codeTo(inbox string, ask func()) string {
	const sent = "outbox WHERE recipient = ? AND kind IN ('reset', 'sign_in', 'change')"
	before := a.Count(sent, inbox)
	if ask(); a.Count(sent, inbox) == before {
		return "0"
	}
	return a.Code(inbox)
}

func (a *actor) secondStep() string {
	if len(a.recovery) == 0 {
		return "12345"
	}
	code := a.recovery[0]
	a.recovery = a.recovery[1:]
	return code
}

// enter finishes a sign-in, and keeps its token if it is the account's.
func (a *actor) enter(reply *testkit.Reply) bool {
	if token := reply.Header.Get("X-MFA-Token"); token != "" {
		reply = a.Post("/api/auth/mfa", body{"mfa_token": token, "mfa_code": a.secondStep()})
	}
	for _, at := range [][2]string{{"data.id", "data.token"}, {"record.id", "token"}} {
		if reply.Value(at[0]) == a.account {
			a.tokens = append(a.tokens, testkit.Bearer(reply.Text(at[1])))
			return true
		}
	}
	return false
}

func (a *actor) login(name string) bool {
	return a.enter(a.Post("/api/auth/login", body{kindOf(name): name, "password": a.password}, testkit.AsClient))
}

func (a *actor) reset(inbox string) {
	code := a.codeTo(inbox, func() { a.Post("/api/password/forget", body{kindOf(inbox): inbox}, testkit.AsClient) })
	reply := a.Post("/api/password/reset", body{kindOf(inbox): inbox, "code": code, "password": a.password}, testkit.AsClient)
	*a.trail = append(*a.trail, fmt.Sprintf("(through %s: %d)", inbox, reply.Status))
}

func (a *actor) byCode(number string) bool {
	code := a.codeTo(number, func() { a.Post("/api/auth/code/send", body{"phone": number}) })
	return a.enter(a.call(http.MethodPost, "/api/auth/code/verify", body{"phone": number, "code": code}))
}

// withToken runs a step of several calls on one token.
func (a *actor) withToken(step func(auth testkit.Header)) func() {
	return func() {
		if len(a.tokens) > 0 {
			step(pick(a, a.tokens))
		}
	}
}

func (a *actor) fresh(auth testkit.Header) bool {
	return a.Post("/api/account/passkeys/options", nil, auth).Status == http.StatusOK
}

type move struct {
	name string
	do   func()
}

// thefts is all that a thief can try, short of deleting the account.
func (a *actor) thefts() []move {
	const post, del = http.MethodPost, http.MethodDelete
	adopt := a.withToken(func(auth testkit.Header) {
		inbox := pick(a, a.inboxes)
		to := body{"auth_type": kindOf(inbox), "auth": inbox}
		code := a.codeTo(inbox, func() { a.Post("/api/profile/send/otp", to, auth) })
		a.Post("/api/profile/update/auth", doors.With(to, "code", code), auth)
	})
	return []move{
		{"adopts an inbox", adopt}, {"adopts an inbox", adopt},
		{"resets", func() { a.reset(pick(a, a.inboxes)) }},
		{"logs in", func() { a.login(pick(a, a.names)) }},
		{"signs in by code", func() { a.byCode(a.inboxes[0]) }},
		{"links", func() {
			a.enter(a.provider.SignIn("oidc", body{"sub": a.name + a.account}, pick(a, append(a.tokens, testkit.AsClient))))
		}},
		{"claims a name elsewhere", func() {
			name := pick(a, a.names)
			key := strings.Replace(kindOf(name), "phone", "phone_number", 1)
			a.Post("/api/register", body{key: name, "password": a.password, "password_confirmation": a.password})
		}},
		{"reauthenticates", a.withToken(func(auth testkit.Header) {
			kind := kindOf(pick(a, a.inboxes))
			to := a.User(a.account).Value(user.Field(kind))
			code := a.codeTo(to, func() { a.Post("/api/account/reauth/send", body{"auth_type": kind}, auth) })
			if !slices.Contains(a.inboxes, to) {
				code = "0"
			}
			a.Post("/api/account/reauth", body{"code": code, "mfa_code": a.secondStep()}, auth)
		})},
		{"sets a password", func() {
			a.call(http.MethodPut, "/api/profile/update-password", body{"current_password": a.password, "password": a.password, "password_confirmation": a.password})
		}},
		{"adds a factor", a.withToken(func(auth testkit.Header) {
			switch {
			case !a.fresh(auth):
			case a.dice.IntN(2) == 0:
				a.recovery = doors.EnrolApp(a.t, a.Kit, auth).Recovery
			default:
				a.keys = append(a.keys, doors.NewPasskey(a.t, a.Client))
				a.keys[len(a.keys)-1].Add(auth, a.dice.IntN(2) == 0)
			}
		})},
		{"removes the app", func() { a.call(del, "/api/account/totp", nil) }},
		{"renews recovery codes", func() { a.call(post, "/api/account/recovery-codes", nil) }},
		{"ends other sessions", func() { a.call(del, "/api/profile/sessions", nil) }},
		{"waits", func() { a.Advance(time.Hour) }},
	}
}

func (a *actor) play(moves []move) {
	m := moves[a.dice.IntN(len(moves))]
	*a.trail = append(*a.trail, a.name+" "+m.name)
	m.do()
}

// holds reports whether anything that he has still opens the account.
func (a *actor) holds() bool {
	for _, inbox := range a.inboxes {
		a.reset(inbox)
	}
	return slices.ContainsFunc(a.tokens, func(auth testkit.Header) bool { return a.Get("/api/profile", auth).Status == http.StatusOK }) ||
		slices.ContainsFunc(a.names, a.login) || a.byCode(a.inboxes[0]) ||
		slices.ContainsFunc(a.keys, func(key *doors.Passkey) bool { return a.enter(key.SignIn()) }) ||
		a.enter(a.provider.SignIn("oidc", body{"sub": a.name + a.account}))
}

// cast makes an account, its owner, a thief with a stale token of it and a thief with its SIM.
func cast(t *testing.T, k *testkit.Kit, provider *testkit.Provider, seed int, twoStep bool) (owner, tokenThief, simThief *actor) {
	dice, trail := rand.New(rand.NewPCG(uint64(seed), 0)), new([]string)
	u := user.User{Phone: fmt.Sprintf("+963944%06d", seed), PhoneProvenAt: k.Now()}
	names := []string{u.Phone}
	if seed%2 == 0 {
		u.Email, u.EmailProvenAt = fmt.Sprintf("owner%d@example.org", seed), k.Now()
		names = append(names, u.Email)
	}
	account := k.Create(u)
	role := func(name string, inboxes ...string) *actor {
		return &actor{Kit: k, t: t, dice: dice, provider: provider, trail: trail, name: name, account: account.ID,
			names: slices.Concat(names, inboxes), inboxes: inboxes, password: "of the " + name}
	}
	owner = role("owner", names...)
	owner.password, owner.tokens = testkit.Password, []testkit.Header{account.Auth()}
	tokenThief = role("thief", fmt.Sprintf("+963933%06d", seed), fmt.Sprintf("thief%d@example.net", seed))
	tokenThief.tokens = []testkit.Header{account.Auth()}
	simThief = role("swapper", u.Phone, fmt.Sprintf("swapper%d@example.net", seed))
	if twoStep {
		owner.recovery = doors.EnrolApp(t, k, account.Auth()).Recovery
	}
	k.Advance(10 * time.Minute)
	return owner, tokenThief, simThief
}

const walks, steps = 12, 30

func walkKit(t *testing.T) *testkit.Kit {
	t.Parallel()
	return testkit.New(t, testkit.Env("CODE_COOLDOWN=0s", "PUBLIC_URL="+doors.PasskeyURL))
}

func TestAnAccountWithTwoStepIsNeverLost(t *testing.T) {
	k := walkKit(t)
	provider := k.OAuth2()
	for seed := range walks {
		owner, tokenThief, simThief := cast(t, k, provider, seed, true)
		before := k.User(owner.account).Identifiers()
		for range steps {
			thief := pick(owner, []*actor{tokenThief, simThief})
			switch owner.dice.IntN(12) {
			case 0:
				owner.play([]move{{"logs in", func() { owner.login(owner.names[0]) }}, {"resets", func() { owner.reset(pick(owner, owner.inboxes)) }}})
			case 1:
				thief.play([]move{{"deletes", func() { thief.call(http.MethodPost, "/api/profile/delete/account", nil) }}})
			default:
				thief.play(thief.thefts())
			}
		}

		k.Advance(time.Hour) // the thieves may have used up the hour's wrong codes
		owner.reset(owner.inboxes[len(owner.inboxes)-1])
		u := k.User(owner.account)
		if !u.TwoStep || !slices.Equal(u.Identifiers(), before) || len(simThief.tokens) > 0 || !owner.login(owner.names[0]) || tokenThief.holds() || simThief.holds() {
			t.Fatalf("seed %d: the account is lost, as %+v, after: %s", seed, u, strings.Join(*owner.trail, ", "))
		}
	}
}

func TestAnAccountWithoutTwoStepIsWonBackFromATokenThief(t *testing.T) {
	k := walkKit(t)
	provider, lockOuts := k.OAuth2(), 0
	for seed := range walks {
		owner, thief, _ := cast(t, k, provider, seed, false)
		before := k.User(owner.account)
		for range steps {
			if owner.dice.IntN(10) == 0 { // showing the password would end the right to undo
				owner.play([]move{{"reads", func() { owner.call(http.MethodGet, "/api/profile", nil) }}, {"waits", func() { k.Advance(24 * time.Hour) }}})
			} else {
				thief.play(thief.thefts())
			}
		}
		if u := k.User(owner.account); u.TwoStep || u.PasswordHash != before.PasswordHash {
			lockOuts++
		}

		owner.password = "a new password"
		owner.reset(pick(owner, owner.inboxes))
		if u := k.User(owner.account); !slices.Equal(u.Identifiers(), before.Identifiers()) || !owner.login(owner.names[0]) || thief.holds() {
			t.Fatalf("seed %d: the account is lost, as %+v, after: %s", seed, u, strings.Join(*owner.trail, ", "))
		}
	}
	if lockOuts < walks/3 {
		t.Errorf("the thief locked the owner out in only %d walks, which shows too little", lockOuts)
	}
}
