package mobile_test

import (
	"net/http"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestAnAppWithCustomersNamesAndBareForeignNumbersSignsUp(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	customer := testkit.Header{Name: "user_type", Value: "customer"}
	form := testkit.Body{"phone": "966555111222", "password": testkit.Password, "name": "Rana", "gender": "female"}

	k.Post("/api/auth/register", doors.With(form, "phone_code", "963"), customer).Expect(http.StatusUnprocessableEntity)
	k.Post("/api/auth/register", form, customer).Expect(http.StatusOK)
	in := k.Post("/api/auth/verify", doors.With(form, "code", k.Code("+966555111222")), customer).Expect(http.StatusOK)
	for key, want := range map[string]string{"name": "Rana", "full_name": "Rana", "gender": "female", "user_type": "client", "phone_code": "966"} {
		doors.Equal(t, key, in.Text("data."+key), want)
	}

	rename := func(sent testkit.Body) string {
		return k.Do(http.MethodPut, "/api/profile", sent, testkit.Bearer(in.Text("data.token")), customer).Text("data.name")
	}
	doors.Equal(t, "by name", rename(testkit.Body{"name": "Lina"}), "Lina")
	doors.Equal(t, "full_name wins", rename(testkit.Body{"name": "Lina", "full_name": "Hala"}), "Hala")

	k.Get("/api/profile", testkit.Bearer(in.Text("data.token"))).
		Is(ok, success("", profile(body{"full_name": "Hala", "phone": "555111222", "phone_code": "966"})))
}
