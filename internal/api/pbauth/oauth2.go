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
	name := []rune(strings.TrimSpace(e.OAuth2User.Name))
	caller, _ := Identity(e.RequestEvent) // a guest has none
	grant, isNew, err := d.Accounts.SignInByOAuth2(contextOf(e.RequestEvent), account.OAuth2SignIn{
		Provider: e.ProviderName,
		Subject:  e.OAuth2User.Id,
		Email:    vouchedEmail(e),
		Name:     string(name[:min(len(name), maxName)]),
		By:       caller,
		Session:  requestFor(e.Collection),
	})
	if err != nil {
		return d.fail(e.RequestEvent, err)
	}

	meta, err := metaOf(e.OAuth2User, isNew)
	if err != nil {
		return d.fail(e.RequestEvent, err)
	}
	e.IsNewRecord = isNew
	e.Record, err = d.respond(e.RequestEvent, grant, core.MFAMethodOAuth2, meta)
	return err
}

// vouchedEmail is the address if the provider has verified it. PocketBase leaves
// out any other, save Microsoft's plain ones, which any tenant's admin can type.
func vouchedEmail(e *core.RecordAuthWithOAuth2RequestEvent) string {
	if e.ProviderName == auth.NameMicrosoft {
		switch e.ProviderClient.Extra()["idTokenEmailClaim"] {
		case "any_verified", "verified_primary_email", "email_and_xms_edov":
		default:
			return ""
		}
	}
	return e.OAuth2User.Email
}

// metaOf is a map, as PocketBase's own is, since developers' hooks assert that type.
func metaOf(u *auth.AuthUser, isNew bool) (map[string]any, error) {
	content, err := json.Marshal(u)
	if err != nil {
		return nil, err
	}
	meta := map[string]any{"isNew": isNew}
	return meta, json.Unmarshal(content, &meta)
}
