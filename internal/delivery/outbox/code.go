package outbox

import (
	"crypto/aes"
	"crypto/cipher"
	"database/sql"
	"errors"
	"fmt"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/core"
)

// codesTable is no collection, so the records API and the dashboard's lists
// cannot show it.
const codesTable = "_outboxCodes"

var errCodeLost = errors.New("the code cannot be read: it was wiped, or the recipient or the server's secret changed")

func newAEAD(key []byte) (cipher.AEAD, error) {
	if len(key) != 32 {
		return nil, fmt.Errorf("outbox: the key has %d bytes, want 32", len(key))
	}
	block, err := aes.NewCipher(key)
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithRandomNonce(block)
}

// binding is authenticated with the code: whoever edits a waiting row's
// recipient cannot have the code sent there.
func (r *row) binding() []byte {
	return []byte(r.ID + " " + r.Recipient)
}

func (o *Outbox) storeCode(tx core.App, r *row, code string) error {
	_, err := tx.DB().Insert(codesTable, dbx.Params{
		"message": r.ID,
		"sealed":  o.aead.Seal(nil, nil, []byte(code), r.binding()),
		"expires": r.Expires,
	}).Execute()
	return err
}

func (o *Outbox) loadCode(r *row) (string, error) {
	if !r.Kind.HasCode() {
		return "", nil
	}

	var sealed []byte
	err := o.app.DB().Select("sealed").From(codesTable).Where(dbx.HashExp{"message": r.ID}).Row(&sealed)
	if errors.Is(err, sql.ErrNoRows) {
		return "", errCodeLost
	}
	if err != nil {
		return "", err
	}

	code, err := o.aead.Open(nil, nil, sealed, r.binding())
	if err != nil {
		return "", errCodeLost
	}
	return string(code), nil
}

func wipeCode(tx core.App, id string) error {
	_, err := tx.DB().Delete(codesTable, dbx.HashExp{"message": id}).Execute()
	return err
}

// wipeExpiredCodes clears the codes that were kept for a receipt that never came.
func (o *Outbox) wipeExpiredCodes() error {
	_, err := o.app.DB().Delete(codesTable, dbx.NewExp("expires <= {:now}", dbx.Params{"now": dateTime(o.opts.Now())})).Execute()
	return err
}
