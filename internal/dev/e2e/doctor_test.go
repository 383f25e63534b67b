//go:build unix

package e2e_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/delivery/trust"
	"github.com/miftah-auth/miftah/internal/dev/mailtest"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

func doctor(t *testing.T, dir string, settings []string, healthy bool, says ...string) {
	t.Helper()
	out, err := testkit.Command(t, testkit.Binary(t), dir, settings, "doctor").CombinedOutput()
	for _, line := range says {
		if !strings.Contains(string(out), line) {
			t.Errorf("it does not say %q:\n%s", line, out)
		}
	}
	if (err == nil) != healthy || strings.Contains(string(out), "hunter2") {
		t.Errorf("%v:\n%s", err, out)
	}
}

func TestTheDoctorMakesNothingAndGoesOnAfterABadSetting(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "mistyped")
	doctor(t, dir, []string{"CODE_TTL=soon", "PAGES=maybe"}, false, "FIX   MIFTAH_CODE_TTL", "FIX   MIFTAH_PAGES", "has no data.db", "3 to fix")
	if _, err := os.Stat(dir); err == nil {
		t.Error("it made the folder")
	}
}

func TestTheDoctorPassesASoundDeploymentAndNamesEachFault(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	var requests atomic.Int32
	gateway := httptest.NewTLSServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { requests.Add(1) }))
	defer gateway.Close()
	smtp := mailtest.Start(t).Config
	senders := []string{
		"SMS_WEBHOOK_URL=" + gateway.URL + "/?key=hunter2",
		"SMTP_HOST=" + smtp.Host, "SMTP_PORT=" + strconv.Itoa(smtp.Port), "SMTP_FROM=" + smtp.From,
	}
	trusted := append([]string{
		"SMS_WEBHOOK_PIN=" + trust.Pin(gateway.Certificate()), "SMTP_PIN=" + smtp.Trust.Pin, "SMTP_CA_FILE=" + smtp.Trust.CAFile,
	}, senders...)

	k := testkit.New(t)
	dir := k.Server.DataDir()
	testkit.Must(t, os.Chmod(dir, 0o700))
	doctor(t, dir, trusted, true, "webhook takes a connection", "smtp takes a connection", "MTN's numbers go by webhook",
		"triggers are all there", "is its owner's alone", "X-Test-Address is trusted", "No backup is scheduled", "Nothing to fix")

	for i := range 5 {
		k.SignUp("+96394400010" + strconv.Itoa(i))
	}
	k.Server.Settings().TrustedProxy.Headers, k.Server.Settings().Backups.Cron = nil, "0 3 * * *"
	users, err := k.Server.FindCollectionByNameOrId(user.Collection)
	testkit.Must(t, err)
	users.Fields.Add(&core.TextField{Name: "city", Required: true})
	for _, err := range []error{
		k.Server.Save(k.Server.Settings()), k.Server.Save(users), store.Exec(k.Server, "DROP TRIGGER sessions_deleted"),
		os.Chmod(dir, 0o755), os.Chmod(filepath.Join(dir, "data.db"), 0o644), os.Chmod(filepath.Join(dir, "secret"), 0o644),
	} {
		testkit.Must(t, err)
	}
	doctor(t, dir, append(senders, "SMTP_PASWORD=hunter2", "SMS_ROUTES=LB=webhook"), false,
		"MIFTAH_SMTP_PASWORD is not a setting", "chmod 700", "lacks the trigger sessions_deleted", "users.city is required", "has the mode 0644",
		"MTN's numbers have no route", "webhook cannot be reached: tls", "smtp cannot be reached", "came from 127.0.0.1", "there is none yet")

	testkit.Must(t, os.Remove(filepath.Join(dir, "secret")))
	doctor(t, dir, nil, false, "secret is missing")
	if _, err := os.Stat(filepath.Join(dir, "secret")); err == nil || requests.Load() > 0 {
		t.Errorf("it made a secret, or %d requests", requests.Load())
	}
}
