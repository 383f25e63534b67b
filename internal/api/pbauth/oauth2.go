package pbauth

import (
	"encoding/json"
	"strings"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/auth"

	"github.com/miftah-auth/miftah/internal/auth/account"
)

// maxName is the length of the name field.
const maxName = 255

// signInByOAuth2 stands in for PocketBase's own linking, which would take the
// client's createData and any row with the email. So it never calls e.Next.
func (d *door) signInByOAuth2(e *core.RecordAuthWithOAuth2RequestEvent) error {
	if e.App.IsTransactional() {
		return d.fail(e.RequestEvent, errInTransaction)
	}
	if !d.Config.UnsignedIDTokens && trustsUnsigned(e.ProviderClient) {
		return d.fail(e.RequestEvent, closed("unsigned"))
	}
	meta, err := metaOf(e.OAuth2User)
	if err != nil {
		return d.fail(e.RequestEvent, err)
	}
	name := []rune(strings.TrimSpace(e.OAuth2User.Name))
	caller, _ := Identity(e.RequestEvent) // a guest has none
	req := account.OAuth2SignIn{
		Provider: e.ProviderName,
		Subject:  e.OAuth2User.Id,
		Email:    d.vouchedEmail(e),
		Name:     string(name[:min(len(name), maxName)]),
		By:       caller,
		Session:  requestFor(e.Collection),
	}
	if req.Session.Meta, err = json.Marshal(meta); err != nil {
		return d.fail(e.RequestEvent, err)
	}
	grant, err := d.Accounts.SignInByOAuth2(signInContext(e.RequestEvent), req)
	if err != nil {
		return d.fail(e.RequestEvent, err)
	}

	e.IsNewRecord, meta["isNew"] = grant.IsNew, grant.IsNew
	e.Record, err = d.respond(e.RequestEvent, grant, core.MFAMethodOAuth2, meta)
	return err
}

// trustsUnsigned reports whether PocketBase takes a provider's ID token without checking its signature.
func trustsUnsigned(provider auth.Provider) bool {
	_, isOIDC := provider.(*auth.OIDC)
	keys, _ := provider.Extra()["jwksURL"].(string)
	return isOIDC && provider.UserInfoURL() == "" && keys == ""
}

// unlink tells an account that one of its links was deleted.
func (d *door) unlink(e *core.RecordRequestEvent) error {
	outer := e.App
	defer func() { e.App = outer }()
	return d.Accounts.Unlink(contextOf(e.RequestEvent), outer, e.Record.GetString("recordRef"), func(tx core.App) error {
		e.App = tx
		return e.Next()
	})
}

// vouchedEmail is the address if the provider has verified it. PocketBase leaves
// out any other, save Microsoft's plain ones, which any tenant's admin can type.
func (d *door) vouchedEmail(e *core.RecordAuthWithOAuth2RequestEvent) string {
	if e.ProviderName == auth.NameMicrosoft {
		switch e.ProviderClient.Extra()["idTokenEmailClaim"] {
		case "any_verified", "verified_primary_email", "email_and_xms_edov":
			if !d.Config.UnsignedIDTokens { // PocketBase reads it from a token whose signature it does not check
				return ""
			}
		default:
			return ""
		}
	}
	return e.OAuth2User.Email
}

// metaOf is a map, as PocketBase's own is, since developers' hooks assert that type.
func metaOf(u *auth.AuthUser) (map[string]any, error) {
	content, err := json.Marshal(u)
	if err != nil {
		return nil, err
	}
	meta := map[string]any{"isNew": false}
	return meta, json.Unmarshal(content, &meta)
}
