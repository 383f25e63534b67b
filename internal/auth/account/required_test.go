package account_test

import (
	"net/http"
	"strconv"
	"testing"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestAFieldMadeRequiredLaterStopsNoOperation(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	admin, older := k.Create(user.User{Email: "boss@example.com", Role: user.RoleAdmin}), k.SignUp("+963944000101")
	users, err := k.Server.FindCollectionByNameOrId(user.Collection)
	testkit.Must(t, err)
	users.Fields.Add(&core.TextField{Name: "city", Required: true})
	users.Fields.GetByName("name").(*core.TextField).Max = 5
	testkit.Must(t, k.Server.Save(users))

	k.Put("/api/profile", testkit.Body{"full_name": "Rana"}, older.Auth()).Expect(http.StatusOK)
	k.Put("/api/profile", testkit.Body{"full_name": "Rana Haddad"}, older.Auth()).Expect(http.StatusUnprocessableEntity)
	k.Post("/api/profile/update/location", testkit.Body{"lat": 33.5, "lng": 36.3}, older.Auth()).Expect(http.StatusOK)
	k.Post("/api/password/forget", testkit.Body{"phone": "0944000101"}, testkit.AsClient).Expect(http.StatusOK)
	k.Post("/api/password/reset", testkit.Body{"phone": "0944000101", "code": k.Code("+963944000101"), "password": "a-new-password"}, testkit.AsClient).
		Expect(http.StatusOK)
	path := "/api/v1/users/" + strconv.FormatInt(k.User(older.ID).Number, 10)
	k.Post(path+"/ban", nil, admin.Auth()).Expect(http.StatusOK)
	k.Do(http.MethodDelete, path, nil, admin.Auth()).Expect(http.StatusOK)

	// The dashboard has an input for the field, so it is still asked for there.
	k.Do(http.MethodPatch, "/api/collections/users/records/"+older.ID, testkit.Body{"name": "Lina"}, k.Superuser()).Expect(http.StatusBadRequest)
}

// pointAt stores a record, in a new collection, that has a required relation to another.
func pointAt(t *testing.T, k *testkit.Kit, name string, target *core.Record, cascade bool) *core.Record {
	t.Helper()
	c := core.NewBaseCollection(name)
	c.Fields.Add(&core.RelationField{Name: "of", CollectionId: target.Collection().Id, Required: true, CascadeDelete: cascade, MaxSelect: 3})
	testkit.Must(t, k.Server.Save(c))
	record := core.NewRecord(c)
	record.Set("of", target.Id)
	testkit.Must(t, k.Server.Save(record))
	return record
}

func TestARequiredRelationStopsNeitherASecondSignUpNorThePurge(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("PURGE_DELETED_AFTER=1d"))
	signUp := testkit.Body{"phone": "0944000101", "password": testkit.Password}
	k.Post("/api/auth/register", signUp, testkit.AsClient).Expect(http.StatusOK)
	k.Code("+963944000101")
	first, err := k.Server.FindFirstRecordByData(user.Collection, "phone", "+963944000101")
	testkit.Must(t, err)
	payment := pointAt(t, k, "payments", pointAt(t, k, "wallets", first, true), false)

	k.Advance(time.Hour)
	second := k.SignUp("+963944000101")
	if second.ID == first.Id || !k.User(first.Id).IsDeleted() || k.Count("wallets") != 1 {
		t.Fatalf("the first sign-up is %+v", k.User(first.Id))
	}

	k.Advance(48 * time.Hour)
	for range 2 {
		testkit.Must(t, k.Server.Sweep())
		k.Restart()
	}
	var logged int
	testkit.Must(t, k.Server.AuxDB().NewQuery("SELECT count(*) FROM _logs WHERE data->>'field' = 'payments.of'").Row(&logged))
	if logged != 1 || k.User(first.Id) == nil {
		t.Errorf("logged %d times", logged)
	}

	testkit.Must(t, k.Server.Delete(payment))
	testkit.Must(t, k.Server.Sweep())
	if k.User(first.Id) != nil || k.Count("_blocked_purges") != 0 {
		t.Error("the account outlived what held it")
	}
}
