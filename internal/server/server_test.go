package server_test

import (
	"net/http"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestTokensOutliveARestartAndLogoutsDoToo(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	stays, leaves := k.SignUp("+963944567890"), k.SignUp("+963944567891")
	k.Post("/api/logout", nil, leaves.Auth()).Expect(http.StatusOK)

	k.Restart()

	k.Get("/api/profile", stays.Auth()).Is(http.StatusOK, `{"status": "success", "message": "", "data": {
		"id": "<uuid>", "full_name": null, "user_type": "client", "email": null, "phone": "944567890", "phone_code": "963",
		"avatar": null, "is_active": true, "locale": "ar", "is_notify": false}}`)
	k.Get("/api/profile", leaves.Auth()).Refused(http.StatusUnauthorized, "unauthenticated")
}
