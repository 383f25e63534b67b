package config_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/config"
)

func TestTheSettingsOfResendsAndTheBill(t *testing.T) {
	t.Parallel()
	usual := load(t)
	set := load(t, "MIFTAH_CODE_RESEND= New", "MIFTAH_SMS_COUNTRY_LIMITS=sy = 1800, *=0,",
		"MIFTAH_SMS_HTTP_MY_URL_BODY=b", "MIFTAH_SMS_HTTP_EMPTY_URL=", "MIFTAH_SMS_HTTP_ACME_BODDY=b")
	senders := set.Delivery.SMS.Described
	wantAll(t, map[string]bool{
		"codes repeat, unchallenged":   usual.RepeatsCodes() && !usual.Challenge && !set.RepeatsCodes(),
		"a fifth is reserved":          usual.SMSReserve == 20 && len(usual.SMSCountryLimits) == 0,
		"countries have their limits":  maps.Equal(set.SMSCountryLimits, config.CountryLimits{"SY": 1800, "*": 0}),
		"a sender has its name":        len(senders) == 1 && senders[0].Name == "my_url" && senders[0].Body == "b",
		"a misspelt setting is listed": slices.Equal(set.Unknown, []string{"MIFTAH_SMS_HTTP_ACME_BODDY"}),
	})

	for _, setting := range []string{
		"CODE_RESEND=same", "SMS_RESERVE=101", "SMS_RESERVE=-1",
		"SMS_COUNTRY_LIMITS=SY", "SMS_COUNTRY_LIMITS=XX=1", "SMS_COUNTRY_LIMITS=963=1", "SMS_COUNTRY_LIMITS=SY=-1", "SMS_COUNTRY_LIMITS=SY=1,sy=2",
	} {
		name, _, _ := strings.Cut(setting, "=")
		if _, err := config.Load([]string{"MIFTAH_" + setting}); err == nil || !strings.HasPrefix(err.Error(), "MIFTAH_"+name+": ") {
			t.Errorf("%s: got %v", setting, err)
		}
	}
}
