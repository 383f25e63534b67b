package transfer

import (
	"context"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/internal/transfer/table"
)

const (
	fieldToken     field = "token"
	fieldOwner     field = "tokenable_id"
	fieldOwnerType field = "tokenable_type"
	fieldAbilities field = "abilities"
	fieldExpires   field = "expires_at"
)

var sha256Pattern = regexp.MustCompile(`^[0-9a-f]{64}$`)

// TokenOptions are the flags of "import tokens".
type TokenOptions struct {
	Options
	API   string
	Model string // the tokenable_type of users; empty for Laravel's usual ones
}

// tokens is the subject of an import of Sanctum's personal_access_tokens.
type tokens struct {
	source      *source
	now         time.Time
	api         string
	models      []string // as keys, since exports double or drop the backslashes
	refreshName string
}

// ImportTokens gives each token of an imported user a session.
func ImportTokens(ctx context.Context, c Deps, opts TokenOptions) error {
	if !slices.Contains([]string{"basic", "syrian", "v1"}, opts.API) {
		return fmt.Errorf("--api is basic, syrian or v1, the APIs that use Sanctum, not %q", opts.API)
	}
	t := &tokens{now: c.Now(), api: opts.API, refreshName: c.Config.V1RefreshTokenName}
	if t.models = []string{"appmodelsuser", "appuser", "user", "users"}; opts.Model != "" {
		t.models = []string{table.Key(opts.Model)}
	}

	terms := []term{
		named(fieldID), named(fieldOwnerType), named(fieldOwner), named(fieldName), named(fieldToken),
		named(fieldAbilities), named(fieldExpires), named(fieldCreated),
	}
	var err error
	if t.source, err = openSource(ctx, opts.Options, terms, fieldOwner); err != nil {
		return err
	}
	defer t.source.file.Close()
	for _, f := range []field{fieldToken, fieldOwner} {
		if err := t.source.require(f); err != nil {
			return err
		}
	}
	j := job{Options: opts.Options, Deps: c, source: t.source, counter: store.TokenNumbers, noun: "token", subject: t}
	return j.run(ctx)
}

func (t *tokens) columns() []string {
	return []string{
		"number INTEGER", "hash TEXT", "mark INTEGER", "owner_number INTEGER", "owner TEXT", "owner_legacy TEXT", "kind", "name", "issued INTEGER",
		"expires_at", "expired", "session", "partner INTEGER",
	}
}

func (t *tokens) values(r *row) []any {
	number := r.id(fieldID).number
	hash, name, kind := strings.ToLower(r.word(fieldToken)), r.word(fieldName), session.KindAccess
	if name == t.refreshName { // under any --api, so that a forgotten flag does not make it an access token
		kind = session.KindRefresh
	}

	var owner oldID
	if model := r.word(fieldOwnerType); r.has(fieldOwnerType) && !slices.Contains(t.models, table.Key(model)) {
		r.skip(fieldOwnerType, "it belongs to the model %s; if that is the users' model, name it with --model", strings.ReplaceAll(quote(model), `\\`, `\`))
	} else {
		before := len(r.findings)
		if owner = r.id(fieldOwner); len(r.findings) == before && owner == (oldID{}) {
			r.refuse(fieldOwner, "the token has no owner")
		}
		if kind == session.KindAccess {
			checkAbilities(r)
		}
	}
	if !sha256Pattern.MatchString(hash) { // never quoted, for it may be the secret itself
		r.refuse(fieldToken, "it is not the 64 hexadecimal digits of a SHA-256 hash, as Sanctum stores them")
		hash = ""
	}

	expires := r.time(fieldExpires)
	return []any{
		number, hash, mark(hash), owner.number, owner.uuid, owner.legacy, string(kind), name, r.time(fieldCreated).Unix(),
		stamp(expires), !expires.IsZero() && !expires.After(t.now), core.GenerateDefaultRandomId(), nil,
	}
}

// checkAbilities skips a token that could do less than one of ours can.
func checkAbilities(r *row) {
	if !r.has(fieldAbilities) {
		return
	}
	text := r.word(fieldAbilities)
	var abilities []string
	if json.Unmarshal([]byte(text), &abilities) != nil { // exports escape or drop the quotes
		abilities = []string{strings.Trim(text, `[]{}"'\ `)}
	}
	if !slices.Contains(abilities, "*") {
		r.skip(fieldAbilities, "its abilities are narrowed to %q, and a session here can do all that its user can", abilities)
	}
}

func (t *tokens) describe(_ *stage, out *printer) error {
	out.line("The tokens follow the rules of the %s API (--api).", t.api)
	if len(t.source.keys) > 0 && !t.source.has(fieldOwnerType) {
		out.line("There is no column %s, so every token counts as a user's.", fieldOwnerType)
	}
	if len(t.source.keys) > 0 && !t.source.has(fieldAbilities) {
		out.line("There is no column %s, so no token counts as narrowed.", fieldAbilities)
	}
	return nil
}
