package migrations

import (
	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/dbutils"
)

const usersCollectionID = "_pb_users_auth_"

func init() {
	core.AppMigrations.Register(func(app core.App) error {
		users, err := app.FindCollectionByNameOrId(usersCollectionID)
		if err != nil {
			return err
		}

		// The stock avatar is a file; ours names an upload.
		users.OAuth2.MappedFields = core.OAuth2KnownFields{}
		users.Fields.RemoveByName("avatar")
		if err := app.Save(users); err != nil {
			return err
		}
		media := newMediaCollection()
		if err := app.Save(media); err != nil {
			return err
		}

		closeStockDoors(users)
		setUserFields(users, media.Id)
		setUserIndexes(users)
		return app.Save(users)
	}, nil)
}

func closeStockDoors(users *core.Collection) {
	users.CreateRule, users.UpdateRule, users.DeleteRule = nil, nil, nil
	users.AuthAlert.Enabled = false
	users.OTP.Enabled = false
	users.MFA.Enabled = false
}

func useUUIDs(c *core.Collection) {
	id := c.Fields.GetByName(core.FieldNameId).(*core.TextField)
	id.Min, id.Max = 36, 36
	id.Pattern = `^[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{12}$`
	id.AutogeneratePattern = `[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}`

	// With a pattern of our own, PocketBase looks each new id up without case.
	c.AddIndex("idx_"+c.Name+"_id", false, "`id` COLLATE NOCASE", "")
}

func newMediaCollection() *core.Collection {
	media := core.NewBaseCollection("media")
	useUUIDs(media)
	media.Fields.Add(
		&core.FileField{
			Name: "file", Required: true, Presentable: true, MaxSelect: 1, MaxSize: 15 << 20,
			MimeTypes: []string{"image/jpeg", "image/png", "image/vnd.mozilla.apng", "image/webp", "image/gif"},
			Help:      "Anyone who has its address can see the image.",
		},
		&core.RelationField{
			Name: "user", CollectionId: usersCollectionID, Required: true, CascadeDelete: true, MaxSelect: 1,
			Help: "Who uploaded it. Only they can make it their avatar.",
		},
		&core.AutodateField{Name: "created", OnCreate: true},
	)
	media.AddIndex("idx_media_user", false, "`user`, `created`", "")
	return media
}

func setUserFields(users *core.Collection, mediaID string) {
	useUUIDs(users)
	stock := users.Fields.GetByName

	email := stock(core.FieldNameEmail).(*core.EmailField)
	email.Required, email.Presentable = false, true
	email.Help = "Kept in lower case. Changing it makes it unproven and tells the old address."
	name := stock("name").(*core.TextField)
	name.Presentable, name.Help = true, "The full name, or the first name when there is a surname."
	stock(core.FieldNamePassword).(*core.PasswordField).Help = "A new password ends every session of the account."
	stock(core.FieldNameVerified).(*core.BoolField).Help = "Whether the email is proven. It follows email_verified_at."

	users.Fields = core.NewFieldsList(
		stock(core.FieldNameId),
		&core.NumberField{Name: "number", OnlyInt: true, Help: "The integer id that most APIs show. Miftah assigns it, whatever is typed here, and never reuses it."},
		name,
		&core.TextField{Name: "surname", Max: 255},
		&core.TextField{
			Name: "phone", Max: 64, Presentable: true,
			Help: "Type it any way; it is kept as +963944567890. Changing it makes it unproven and tells the old number.",
		},
		email,
		&core.TextField{Name: "username", Max: 255, Help: "Unique without case among all live accounts."},
		stock(core.FieldNamePassword),
		&core.SelectField{
			Name: "role", MaxSelect: 1, Values: []string{"user", "customer", "provider", "admin"},
			Help: "All but admin are clients. Empty means user.",
		},
		&core.SelectField{
			Name: "status", MaxSelect: 1, Values: []string{"pending", "active", "disabled"},
			Help: "Only an active account can sign in. A pending one waits for its code, and a new sign-up replaces it. Empty means active.",
		},
		&core.BoolField{Name: "is_banned", Help: "Refuses the account from its next request on."},
		&core.DateField{Name: "banned_until", Help: "When the ban lapses. Empty means never. It counts only with is_banned."},
		&core.BoolField{Name: "is_super", Help: "An admin who may change other admins. It is not a dashboard superuser."},
		&core.DateField{Name: "deleted_at", Help: "Set to soft-delete: the sessions end, and the phone, email and username are free. Clear to restore."},
		&core.DateField{Name: "phone_verified_at", Help: "When a code proved the phone. Once anything is proven, codes go only to what is proven."},
		&core.DateField{Name: "email_verified_at", Help: "When a code or a provider proved the email."},
		stock(core.FieldNameVerified),
		&core.SelectField{
			Name: "passed_over", MaxSelect: 1, Values: []string{"phone", "email"},
			Help: "It stood unproven beside a proof that has since gone, so no code to it opens the account. Clear to trust it.",
		},
		&core.SelectField{Name: "locale", MaxSelect: 1, Values: []string{"ar", "en"}, Help: "The language of SMS and email. Empty means ar."},
		&core.BoolField{Name: "is_notify", Help: "Whether the user wants push notifications."},
		&core.RelationField{Name: "avatar", CollectionId: mediaID, MaxSelect: 1, Help: "An image from media."},
		&core.GeoPointField{Name: "location", Help: "The last place that the app reported."},
		&core.TextField{Name: "date_of_birth", Pattern: `^\d{4}-\d{2}-\d{2}$`, Help: "As YYYY-MM-DD."},
		&core.SelectField{Name: "gender", MaxSelect: 1, Values: []string{"male", "female"}},
		stock(core.FieldNameEmailVisibility),
		stock(core.FieldNameTokenKey),
		stock("created"),
		stock("updated"),
	)
}

func setUserIndexes(users *core.Collection) {
	const (
		live    = "`deleted_at` = '' AND `status` != 'pending'"
		clients = live + " AND `role` != 'admin'"
		admins  = live + " AND `role` = 'admin'"
	)
	if stock, ok := dbutils.FindSingleColumnUniqueIndex(users.Indexes, core.FieldNameEmail); ok {
		users.RemoveIndex(stock.IndexName)
	}
	users.AddIndex("idx_users_client_email", true, "`email`", "`email` != '' AND "+clients)
	users.AddIndex("idx_users_admin_email", true, "`email`", "`email` != '' AND "+admins)
	users.AddIndex("idx_users_client_phone", true, "`phone`", "`phone` != '' AND "+clients)
	users.AddIndex("idx_users_admin_phone", true, "`phone`", "`phone` != '' AND "+admins)
	users.AddIndex("idx_users_live_username", true, "`username` COLLATE NOCASE", "`username` != '' AND "+live)
	users.AddIndex("idx_users_number", true, "`number`", "")

	// Look-ups cannot use the partial indexes above.
	users.AddIndex("idx_users_email", false, "`email`", "")
	users.AddIndex("idx_users_phone", false, "`phone`", "")
	users.AddIndex("idx_users_username", false, "`username` COLLATE NOCASE", "")
	users.AddIndex("idx_users_avatar", false, "`avatar`", "")
	users.AddIndex("idx_users_deleted", false, "`deleted_at`", "`deleted_at` != ''")

	// For the admins' list.
	users.AddIndex("idx_users_name", false, "`name` COLLATE NOCASE, `surname` COLLATE NOCASE", "")
	users.AddIndex("idx_users_surname", false, "`surname` COLLATE NOCASE", "`surname` != ''")
	users.AddIndex("idx_users_role", false, "`role`, `number`", "")
	users.AddIndex("idx_users_status", false, "`status`, `number`", "")
	users.AddIndex("idx_users_banned", false, "`number`", "`is_banned` = TRUE")
	users.AddIndex("idx_users_deleted_number", false, "`number`", "`deleted_at` != ''")
}
