// Package pbauth holds PocketBase's own routes and dashboard to the account
// core: our tokens are its auth, its sign-in routes give out our sessions, and
// its stateless tokens for users open nothing.
package pbauth

import (
	"embed"
	"math"
	"time"

	"github.com/pocketbase/pocketbase/apis"
	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/hook"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/account"
	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/limit"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/config"
	"github.com/miftah-auth/miftah/internal/storage/keys"
	"github.com/miftah-auth/miftah/internal/text/i18n"
)

//go:embed messages
var messages embed.FS

// Where our handlers stand among developers' own.
const (
	first = math.MinInt32
	last  = math.MaxInt32
)

// Deps is what PocketBase's routes are held to.
type Deps struct {
	App        core.App
	Config     *config.Config
	Accounts   *account.Service
	Sessions   *session.Service
	Superusers *keys.Superusers
	Repeats    *api.Repeats
	Now        func() time.Time
}

// door is the core as PocketBase's routes see it.
type door struct {
	Deps
	catalog *i18n.Catalog

	signIns            *api.Requests
	superusersNearby   *limit.Limiter
	superusersAnywhere *limit.Limiter
}

// Bind attaches the rules to the app. The API that it gives has no routes, and
// answers the sign-ins that began at PocketBase's.
func Bind(c Deps) (api.API, error) {
	catalog, err := i18n.New(messages)
	if err != nil {
		return api.API{}, err
	}
	d := &door{
		Deps:               c,
		catalog:            catalog,
		signIns:            api.NewRequests(c.Config, c.Now),
		superusersNearby:   limit.If(c.Config.RateLimits, superuserTriesPerMinute, time.Minute, c.Now),
		superusersAnywhere: limit.If(c.Config.RateLimits, superuserTriesPerHour, time.Hour, c.Now),
	}

	app := c.App
	app.OnServe().Bind(at(first, d.mount))
	app.OnRecordAuthWithPasswordRequest(user.Collection).Bind(at(last, d.signInByPassword))
	app.OnRecordAuthWithPasswordRequest(core.CollectionNameSuperusers).Bind(at(first, d.limitSuperuser))
	app.OnRecordAuthWithOAuth2Request(user.Collection).Bind(at(last, d.signInByOAuth2))
	app.OnRecordAuthRequest(user.Collection).Bind(at(first, d.giveSession))
	app.OnRecordsListRequest(user.Collection).Bind(at(first, listFound))
	app.OnFileTokenRequest(user.Collection).Bind(at(first, d.giveFileToken))
	app.OnRealtimeConnectRequest().Bind(at(last, d.connect))
	app.OnRealtimeSubscribeRequest().Bind(at(last, subscribe))

	app.OnRecordCreateRequest(user.Collection).Bind(at(first, d.guardCreate))
	app.OnRecordUpdateRequest(user.Collection).Bind(at(first, d.guardUpdate))
	app.OnRecordCreateRequest(user.Collection, session.Collection).Bind(at(first, d.attribute))
	app.OnRecordUpdateRequest(user.Collection, session.Collection).Bind(at(first, d.attribute))
	app.OnRecordDeleteRequest(user.Collection, session.Collection).Bind(at(first, d.attribute))

	app.OnRecordUpdateRequest(user.Collection).Bind(at(first, d.freshToRename))
	app.OnRecordDeleteRequest(user.Collection, session.Collection).Bind(at(first, d.freshToDelete))
	app.OnRecordDeleteRequest(core.CollectionNameExternalAuths).Bind(at(first, d.freshToUnlink))
	app.OnRecordDeleteRequest(core.CollectionNameExternalAuths).Bind(at(last, d.unlink))
	d.bindConfirmations()
	app.OnRecordUpdateExecute(user.Collection).Bind(at(first, account.KeepLinks))
	app.OnCollectionUpdateExecute().Bind(at(last, d.checkOptions))
	c.Accounts.Events.SignIn.Bind(at(first, d.checkAuthRule))
	return api.API{Name: audit.DoorPocketBase, Off: true, Messages: messages, Welcome: d.welcome}, nil
}

func at[T hook.Resolver](priority int, fn func(T) error) *hook.Handler[T] {
	return &hook.Handler[T]{Priority: priority, Func: fn}
}

// mount puts our loader in the place of PocketBase's, which would accept its
// stateless tokens for users.
func (d *door) mount(e *core.ServeEvent) error {
	e.Router.Unbind(apis.DefaultLoadAuthTokenMiddlewareId)
	e.Router.Bind(&hook.Handler[*core.RequestEvent]{
		Id: api.LoadSessionMiddleware, Priority: apis.DefaultLoadAuthTokenMiddlewarePriority, Func: d.serve,
	})
	return e.Next()
}

func isUser(record *core.Record) bool {
	return record != nil && record.Collection().Name == user.Collection
}
