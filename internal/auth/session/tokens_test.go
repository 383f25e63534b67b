package session_test

import (
	"errors"
	"maps"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const (
	lina = "+963944567890"
	omar = "+963955123456"
	day  = 24 * time.Hour

	live, dead = http.StatusOK, http.StatusUnauthorized
)

func use(k *testkit.Kit, token string) *testkit.Reply {
	return k.Get("/api/profile", testkit.Bearer(token))
}

func renew(k *testkit.Kit, token string) *testkit.Reply {
	return k.Post("/api/token/refresh", nil, testkit.Bearer(token))
}

func renewed(k *testkit.Kit, token string) string {
	return renew(k, token).Expect(live).Text("data.token")
}

func TestAJWTLivesAnHourAndCanBeRenewedForFourteenDays(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	inTime, late := k.SignUp(lina).Token, k.SignUp(omar).Token

	k.Advance(time.Hour - time.Second)
	use(k, inTime).Expect(live)
	k.Advance(time.Second)
	use(k, inTime).Refused(dead, "token_expired")

	k.Advance(14*day - time.Hour - time.Second)
	next := renewed(k, inTime)
	use(k, next).Expect(live)
	k.Advance(time.Second)
	renew(k, late).Refused(dead, "unauthenticated")

	k.Advance(13 * day) // the window is each token's own
	use(k, renewed(k, next)).Expect(live)
}

func TestRenewingRetiresTheOldTokenAndKeepsTheSession(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("ACCESS_TTL=90s"))
	old := k.SignUp(lina).Token
	use(k, old).Expect(live)

	reply := renew(k, old)
	if got := reply.Text("data.expires_in"); got != "90" {
		t.Errorf("expires_in is %s", got)
	}
	use(k, old).Refused(dead, "unauthenticated")
	k.Advance(time.Minute)
	if again := renew(k, old).Text("data.token"); again != reply.Text("data.token") {
		t.Errorf("a retry got another successor: %s", again)
	}
	k.Advance(time.Second)
	renew(k, old).Refused(dead, "unauthenticated")
	use(k, reply.Text("data.token")).Expect(live)
}

func TestWithinTheGraceARetryGetsTheSameSuccessor(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("REFRESH_GRACE=30s"))
	first := k.SignUp(lina).Token
	second := renewed(k, first)

	for range 2 {
		k.Advance(15 * time.Second)
		if renewed(k, first) != second {
			t.Error("a retry got another token")
		}
		use(k, first).Expect(dead)
	}
	k.Advance(time.Second) // retries do not move the window
	renew(k, first).Expect(dead)

	renewed(k, renewed(k, second))
	renew(k, second).Expect(dead) // its successor is spent too
}

func TestOnlyAJWTThatWeIssuedOpensASession(t *testing.T) {
	t.Parallel()
	const secret = "shared-with-other-services"
	k := testkit.New(t, testkit.Env("JWT_SECRET="+secret))
	who, other := k.SignUp(lina), k.SignUp(omar)

	genuine := jwt.MapClaims{}
	_, err := jwt.ParseWithClaims(who.Token, genuine, func(*jwt.Token) (any, error) { return []byte(secret), nil }, jwt.WithTimeFunc(k.Now))
	testkit.Must(t, err)
	sign := func(method jwt.SigningMethod, key any, changes jwt.MapClaims) string {
		claims := maps.Clone(genuine)
		maps.Copy(claims, changes)
		token, err := jwt.NewWithClaims(method, claims).SignedString(key)
		testkit.Must(t, err)
		return token
	}
	hs256 := jwt.SigningMethodHS256
	use(k, sign(hs256, []byte(secret), nil)).Expect(live)

	for name, token := range map[string]string{
		"alg none":        sign(jwt.SigningMethodNone, jwt.UnsafeAllowNoneSignatureType, nil),
		"another method":  sign(jwt.SigningMethodHS512, []byte(secret), nil),
		"another key":     sign(hs256, []byte("a-key-that-is-not-ours"), nil),
		"no signature":    who.Token[:strings.LastIndex(who.Token, ".")+1],
		"an unknown id":   sign(hs256, []byte(secret), jwt.MapClaims{"jti": "unknown"}),
		"no id":           sign(hs256, []byte(secret), jwt.MapClaims{"jti": nil}),
		"no end":          sign(hs256, []byte(secret), jwt.MapClaims{"exp": nil}),
		"another account": sign(hs256, []byte(secret), jwt.MapClaims{"sub": other.ID}),
		"another session": sign(hs256, []byte(secret), jwt.MapClaims{"sid": "unknown"}),
		"its id alone":    genuine["jti"].(string),
	} {
		if used, renewed := use(k, token).Status, renew(k, token).Status; used != dead || renewed != dead {
			t.Errorf("%s: status %d, and %d at refresh", name, used, renewed)
		}
	}
}

func FuzzNoOtherBearerOpensASession(f *testing.F) {
	k := testkit.New(f)
	signed, opaque := k.SignUp(lina).Token, k.Create(user.User{Phone: omar}).Token
	for _, seed := range []string{"", "|", "1|", "-1|a", "99999999999999999999|a", "..", "e30.e30.", "' OR 1=1 --", "\x00", strings.Repeat("a", 3000)} {
		f.Add(seed, uint(len(seed)))
	}

	f.Fuzz(func(t *testing.T, text string, at uint) {
		splice := func(token string) string {
			i := int(at % uint(len(token)))
			return token[:i] + text + token[i+1:]
		}
		for _, bearer := range []string{text, splice(signed), splice(opaque)} {
			if bearer == signed || bearer == opaque || strings.HasSuffix(bearer, "|"+opaque) {
				continue
			}
			if _, err := k.Server.Core.Sessions.Authenticate(bearer); !errors.Is(err, fault.Unauthenticated) {
				t.Fatalf("%q gave %v", bearer, err)
			}
		}
	})
}
