// Package push is the route by which a team's other services, or an admin, send
// a notification to an account's devices. It uses the mobile API's envelope.
package push

import (
	"cmp"
	"embed"
	"encoding/json/jsontext"
	"encoding/json/v2"
	"errors"
	"net/http"
	"strconv"

	"github.com/google/uuid"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/api/mobile"
	"github.com/miftah-auth/miftah/internal/api/services"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/notify"
	fcm "github.com/miftah-auth/miftah/internal/delivery/push"
)

// Name labels the route in metrics. It is no value of MIFTAH_APIS.
const Name = "push"

//go:embed messages
var messages embed.FS

// API describes the route. It yields, since a developer may have built one on hooks.PushTokens.
func API(pushes *notify.Service) api.API {
	return api.API{
		Name: Name,
		Routes: []api.Route{{
			Method: http.MethodPost, Path: "/api/push", Access: api.Admin, Trusts: services.HasToken, Yields: true,
			Handle: func(r *api.Request) error { return send(r, pushes) },
		}},
		Messages: messages,
		Fail:     mobile.Fail,
	}
}

type reply struct {
	Devices int     `json:"devices"`
	Skipped int     `json:"skipped"`
	Reason  *string `json:"reason"`
}

func send(r *api.Request, pushes *notify.Service) error {
	v := r.Validate()
	to := v.Text("user").Required()
	id, err := uuid.Parse(to.String())
	to.Check(err == nil, "uuid", "")
	m := fcm.Message{Title: v.Text("title").String(), Body: v.Text("body").String(), Data: readData(v)}
	important := v.Bool("important")
	if err := v.Err(); err != nil {
		return err
	}

	result, err := pushes.Push(r.App, id.String(), m, important != nil && *important)
	if err != nil {
		return explain(err)
	}
	why := string(result.Reason)
	return mobile.Reply(r, "push."+cmp.Or(why, "queued"), reply{result.Devices, result.Skipped, api.Null(why)})
}

// readData takes numbers and booleans as they are written, since FCM carries only text.
func readData(v *api.Validator) map[string]string {
	raw := jsontext.Value(v.JSON("data"))
	if raw == nil || raw.Compact() == nil && string(raw) == "[]" { // how PHP writes an empty object
		return nil
	}
	var members map[string]jsontext.Value
	ok := json.Unmarshal(raw, &members) == nil

	data := map[string]string{}
	for key, value := range members {
		switch value.Kind() {
		case '{', '[':
			ok = false
		case '"':
			text, err := jsontext.AppendUnquote(nil, value)
			data[key], ok = string(text), ok && err == nil
		case '0', 't', 'f':
			data[key] = string(value)
		}
	}
	if !ok {
		v.Value("data", "").Fail("flat", "")
	}
	return data
}

func explain(err error) error {
	switch key, reserved := errors.AsType[fcm.ReservedKeyError](err); {
	case reserved:
		return fault.Invalid(fault.Field{Name: "data", Rule: "reserved", Param: strconv.Quote(string(key))})
	case errors.Is(err, fcm.ErrEmpty):
		return fault.Broke("body", "empty_push")
	case errors.Is(err, fcm.ErrTooLarge):
		return fault.Invalid(fault.Field{Name: "body", Rule: "large_push", Param: strconv.Itoa(fcm.MaxBytes)})
	case errors.Is(err, notify.ErrOff):
		return &fault.Error{Code: fault.NotFound, Reason: "push_off"}
	case errors.Is(err, fault.NotFound):
		return &fault.Error{Code: fault.NotFound, Reason: "account"}
	}
	return err
}
