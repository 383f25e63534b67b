package cli

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/delivery/outbox"
	"github.com/miftah-auth/miftah/internal/dev/mailtest"
	"github.com/miftah-auth/miftah/internal/dev/smstest"
)

const sendTestHint = "Look for a message with the code %s. It opens nothing.\n"

func runSendTest(t *testing.T, config outbox.Config, args ...string) (string, error) {
	t.Helper()
	cmd := SendTest(func() (*outbox.Outbox, error) {
		return outbox.New(core.NewBaseApp(core.BaseAppConfig{DataDir: t.TempDir()}), outbox.Options{Config: config, Key: make([]byte, 32)})
	})
	var out strings.Builder
	cmd.SetOut(&out)
	cmd.SetArgs(args)
	cmd.SilenceErrors = true
	err := cmd.Execute()
	return out.String(), err
}

func TestSendTestShowsTheRouteAndEachAnswer(t *testing.T) {
	t.Parallel()
	var config outbox.Config
	mtn, syriatel := smstest.MTN(t), smstest.Syriatel(t)
	mtn.Configure(&config.SMS)
	syriatel.Configure(&config.SMS)
	config.SMS.Routes = "+96394=mtn,syriatel"
	mtn.Set(smstest.Refuse)
	const head = "To:    +963944123456\nRoute: +96394=mtn,syriatel\nmtn: failed: HTTP 503: Service Unavailable\n"

	got, err := runSendTest(t, config, "٠٩٤٤ ١٢٣ ٤٥٦")
	if want := head + "syriatel: accepted as 701\n" + fmt.Sprintf(sendTestHint, syriatel.Wait(1).Code); err != nil || got != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}

	syriatel.Set(smstest.Reply(http.StatusOK, "User isn't active"))
	got, err = runSendTest(t, config, "0944123456")
	if want := head + "syriatel: failed: HTTP 200: User isn't active\n"; err == nil || got != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestSendTestSendsAnEmail(t *testing.T) {
	t.Parallel()
	server := mailtest.Start(t)
	got, err := runSendTest(t, outbox.Config{Mail: server.Config}, "--locale", "en", "rana@example.com")

	email := server.Wait(1)
	want := "To:    rana@example.com\nRoute: email=smtp\nsmtp: accepted\n" + fmt.Sprintf(sendTestHint, email.Code)
	if err != nil || got != want || email.Subject != "Your Miftah sign-in code" {
		t.Errorf("got %q, %v and %q", got, err, email.Subject)
	}
}

func TestSendTestSaysWhyItSentNothing(t *testing.T) {
	t.Parallel()
	var config outbox.Config
	config.SMS.Routes = "SY=console"
	for args, want := range map[string]string{
		"+4915123456789":         "no provider serves +4915123456789",
		"0112345678":             "not a mobile",
		"9441234567":             "not a mobile",
		"rana@":                  "email address is not valid",
		"--locale fr 0944123456": "want ar or en",
	} {
		got, err := runSendTest(t, config, strings.Fields(args)...)
		if err == nil || !strings.Contains(err.Error(), want) || got != "" {
			t.Errorf("%s: got %q, %v", args, got, err)
		}
	}
}
