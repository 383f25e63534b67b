package compose

import "slices"

// Kind says why a message is sent. Its values are stored.
type Kind string

// The kinds that carry a code.
const (
	KindActivation Kind = "activation"
	KindReset      Kind = "reset"
	KindSignIn     Kind = "sign_in"
	KindChange     Kind = "change"
)

// The notices of a change to an account.
const (
	KindPhoneReplaced   Kind = "phone_replaced"
	KindEmailReplaced   Kind = "email_replaced"
	KindPhoneAdded      Kind = "phone_added"
	KindEmailAdded      Kind = "email_added"
	KindPhoneRemoved    Kind = "phone_removed"
	KindEmailRemoved    Kind = "email_removed"
	KindPasswordChanged Kind = "password_changed"
	KindFactorAdded     Kind = "factor_added"
	KindFactorRemoved   Kind = "factor_removed"
	KindLinkAdded       Kind = "link_added"
	KindLinkRemoved     Kind = "link_removed"
	KindAccountDeleted  Kind = "account_deleted"
	KindAccountProven   Kind = "account_proven" // a guest has proven what it only claimed
)

func codeKinds() []Kind { return []Kind{KindActivation, KindReset, KindSignIn, KindChange} }

func undoableKinds() []Kind {
	return []Kind{KindPhoneReplaced, KindEmailReplaced, KindPhoneAdded, KindEmailAdded, KindPasswordChanged, KindLinkAdded}
}

// Kinds lists every kind.
func Kinds() []Kind {
	all := append(codeKinds(), KindPhoneRemoved, KindEmailRemoved, KindFactorAdded, KindFactorRemoved, KindLinkRemoved, KindAccountDeleted, KindAccountProven)
	for _, kind := range undoableKinds() {
		all = append(all, kind, kind.WithUndo())
	}
	return all
}

// HasCode reports whether a message of this kind carries a code.
func (k Kind) HasCode() bool { return slices.Contains(codeKinds(), k) }

// WithUndo gives the form of a notice that says how to undo the change, if it has one.
func (k Kind) WithUndo() Kind {
	if slices.Contains(undoableKinds(), k) {
		return k + "_undo"
	}
	return k
}
