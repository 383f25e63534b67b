package transfer

import "github.com/miftah-auth/miftah/internal/transfer/table"

const (
	fieldUUID        field = "uuid"
	fieldFullName    field = "full_name"
	fieldFirstName   field = "first_name"
	fieldSurname     field = "surname"
	fieldEmail       field = "email"
	fieldUsername    field = "username"
	fieldPassword    field = "password"
	fieldPhone       field = "phone"
	fieldPhoneCode   field = "phone_code"
	fieldPhoneNumber field = "phone_number"
	fieldWhatsApp    field = "whatsapp"
	fieldRole        field = "role"
	fieldUserType    field = "user_type"
	fieldSuper       field = "is_super"
	fieldStatus      field = "status"
	fieldActive      field = "is_active"
	fieldBanned      field = "is_banned"
	fieldBannedUntil field = "banned_until"
	fieldDeleted     field = "deleted_at"
	fieldPhoneProven field = "phone_verified_at"
	fieldEmailProven field = "email_verified_at"
	fieldPassedOver  field = "passed_over"
	fieldLocale      field = "locale"
	fieldNotify      field = "is_notify"
	fieldBirth       field = "date_of_birth"
	fieldGender      field = "gender"
	fieldLat         field = "lat"
	fieldLng         field = "lng"
	fieldEmailShown  field = "email_visibility"
	fieldProfileName field = "profile_name"
	fieldContact     field = "contact_phone"
	fieldUpdated     field = "updated_at"
	fieldLegacyID    field = "legacy_id"
	fieldDisabled    field = "is_disabled"
	fieldEnabled     field = "is_enabled"

	// These are read only from the system that writes them.
	fieldSalt     field = "Firebase's salt"
	fieldMetadata field = "Supabase's metadata"
)

// userTerms are the columns of the five contracts, of stock Laravel and Django,
// and of our own export.
func userTerms() []term {
	return []term{
		named(fieldID), named(fieldUUID), named(fieldLegacyID),
		named(fieldName), named(fieldFullName), named(fieldFirstName), named(fieldSurname, "last_name"),
		named(fieldEmail, "email_address"), named(fieldUsername), named(fieldPassword, "password_hash"),
		named(fieldPhone), named(fieldPhoneCode), named(fieldPhoneNumber), named(fieldWhatsApp),
		named(fieldRole), named(fieldUserType), named(fieldSuper),
		named(fieldStatus), named(fieldActive, "active"), named(fieldBanned, "banned"), named(fieldBannedUntil), named(fieldDeleted),
		named(fieldPhoneProven), named(fieldEmailProven), named(fieldPassedOver),
		named(fieldLocale), named(fieldNotify), named(fieldBirth, "birth_date"), named(fieldGender),
		named(fieldLat, "latitude"), named(fieldLng, "longitude", "lon"), named(fieldEmailShown),
		named(fieldProfileName, "business_name"), named(fieldContact),
		named(fieldCreated, "date_joined", "created"), named(fieldUpdated, "updated"),
	}
}

// otherTerms are the names of other systems. They yield to a developer's field of the same name.
func otherTerms() []term {
	return []term{
		named(fieldID, "localId"), named(fieldPassword, "encrypted_password"),
		named(fieldStatus, "account_status", "user_status"), named(fieldDisabled), named(fieldEnabled),
		named(fieldEmailProven, "email_confirmed_at", "email_verified", "is_email_verified", "email_confirmed"),
		named(fieldPhoneProven, "phone_confirmed_at", "phone_verified", "is_phone_verified", "phone_confirmed"),
	}
}

// isSyrianTable tells the table of the API whose phones have ten digits.
func (s *source) isSyrianTable() bool {
	return s.hasColumn("surname") && s.has(fieldBirth) && s.has(fieldGender)
}

// isOurExport tells a file that export wrote, whose values are in their stored form.
func (s *source) isOurExport() bool {
	return s.has(fieldEmailShown) && s.has(fieldContact) && s.has(fieldStatus) && s.has(fieldPhoneProven)
}

// isMobileTable tells the one table in which is_active means "has entered the code".
// A column of another name, such as active or status, is an admin's switch.
func (s *source) isMobileTable() bool {
	if table.Key(s.headings[fieldActive]) != table.Key(string(fieldActive)) {
		return false
	}
	if s.has(fieldWhatsApp) || s.hasColumn("is_staff", "is_superuser", "date_joined") {
		return false
	}
	return s.has(fieldPhoneCode, fieldNotify) || s.hasColumn("reset_code") ||
		s.has(fieldPhone) && (s.has(fieldUserType) || s.has(fieldUUID) && s.has(fieldFullName))
}
