package config_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/config"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/server"
)

func TestABadValueStopsTheServerWithItsName(t *testing.T) {
	t.Parallel()
	for name, settings := range map[string][]string{
		"MIFTAH_CODE_TTL":        {"MIFTAH_CODE_TTL=soon"},
		"MIFTAH_APIS":            {"MIFTAH_APIS=mobile,v2"},
		"MIFTAH_SMS_ROUTES":      {"MIFTAH_SMS_ROUTES=SY=pigeon"},
		"MIFTAH_SMS_WEBHOOK_URL": {"MIFTAH_SMS_WEBHOOK_URL=not an address"},
		"MIFTAH_SMTP_TLS":        {"MIFTAH_SMTP_HOST=127.0.0.1", "MIFTAH_SMTP_FROM=a@example.com", "MIFTAH_SMTP_TLS=maybe"},
	} {
		err := server.New(server.Options{Environ: settings, DataDir: t.TempDir()}).Bootstrap()
		if err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: %v", settings, err)
		}
	}
}

func TestAnUnknownVariableIsNamedAtStartUpWithoutItsValue(t *testing.T) {
	t.Parallel()
	if got := load(t, "MIFTAH_SMTP_PASWORD=a", "MIFTAH_SMTP_PASSWORD=b", "HOME=c").Unknown; !slices.Equal(got, []string{"MIFTAH_SMTP_PASWORD"}) {
		t.Errorf("unknown: %q", got)
	}

	printed := testkit.New(t, testkit.Env("SMTP_PASWORD=hunter2")).Printed()
	if !strings.Contains(printed, "MIFTAH_SMTP_PASWORD is not a setting") || strings.Contains(printed, "hunter2") {
		t.Errorf("start-up printed: %s", printed)
	}
	if !strings.Contains(printed, "SMS") || !strings.Contains(printed, "Email goes to the console") {
		t.Errorf("start-up does not say that codes are printed: %s", printed)
	}
}

// These change the process's folder and environment, so they do not run in parallel.

func TestDotEnvFillsInWhatTheEnvironmentLacks(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("MIFTAH_CODE_LENGTH", "5")
	for _, name := range []string{"MIFTAH_CODE_TTL", "MIFTAH_SECRET"} {
		t.Setenv(name, "") // so that it is restored
		testkit.Must(t, os.Unsetenv(name))
	}
	testkit.Must(t, config.LoadDotEnv()) // there is no file yet

	const asNotepadSavesIt = "\uFEFFMIFTAH_CODE_TTL=2m # short\r\n# a comment\r\nMIFTAH_CODE_LENGTH=4\r\nexport MIFTAH_SECRET='a $ECRET # with marks'\r\n"
	testkit.Must(t, os.WriteFile(".env", []byte(asNotepadSavesIt), 0o600))
	testkit.Must(t, config.LoadDotEnv())

	for name, want := range map[string]string{"MIFTAH_CODE_TTL": "2m", "MIFTAH_CODE_LENGTH": "5", "MIFTAH_SECRET": "a $ECRET # with marks"} {
		if got := os.Getenv(name); got != want {
			t.Errorf("%s is %q, want %q", name, got, want)
		}
	}
}

func TestABrokenDotEnvStopsTheServerWithoutBeingQuoted(t *testing.T) {
	t.Chdir(t.TempDir())
	testkit.Must(t, os.WriteFile(".env", []byte(`MIFTAH_SECRET="hunter2`), 0o600))

	err := server.New(server.Options{DataDir: t.TempDir()}).Bootstrap()

	if err == nil || !strings.Contains(err.Error(), ".env") || strings.Contains(err.Error(), "hunter2") {
		t.Errorf("got %v", err)
	}
}
