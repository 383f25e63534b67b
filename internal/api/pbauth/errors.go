package pbauth

import (
	"cmp"
	"errors"
	"net/http"

	validation "github.com/pocketbase/ozzo-validation/v4"
	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/router"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/internal/text/i18n"
)

// translate words an error if it is the core's, even one that PocketBase has
// wrapped in a 400 of its own. Any other passes as it is.
func (d *door) translate(e *core.RequestEvent, err error) error {
	cause := err
	if wrapper, ok := errors.AsType[*router.ApiError](err); ok {
		cause, _ = wrapper.RawData().(error)
	}
	if fault.As(cause) == nil && !store.IsUnavailable(cause) {
		return err
	}
	return d.fail(e, cause)
}

// fail puts any error of an operation in PocketBase's envelope.
func (d *door) fail(e *core.RequestEvent, err error) error {
	if own, ok := errors.AsType[*router.ApiError](err); ok { // from a developer's hook
		return own
	}
	f := *api.FaultOf(err)
	if f.Code == fault.InvalidCredentials || len(f.Fields) > 0 {
		f.Status = http.StatusBadRequest // what PocketBase's clients expect of these
	}
	failure := api.Describe(&f, d.catalog, languageOf(e), e.Response.Header())

	fields := validation.Errors{}
	for _, field := range f.Fields {
		one := api.Describe(fault.Invalid(field), d.catalog, languageOf(e), http.Header{})
		fields[field.Name] = validation.NewError("validation_"+field.Rule, one.Errors.First(one.Message))
	}
	var details error = fields
	if len(fields) == 0 {
		details = errors.New(err.Error()) // for the log, and no fault that translate would word again
	}
	reply := router.NewApiError(failure.Status, "", details)
	reply.Message = cmp.Or(failure.Message, reply.Message) // as worded: PocketBase would add a Latin full stop
	if failure.Demand != nil && !e.Written() {             // its errors have no room for a token
		e.Response.Header().Set("Access-Control-Expose-Headers", api.ExposedHeaders)
		e.Response.Header().Set("Cache-Control", "no-store")
		_ = e.JSON(reply.Status, struct { // only a client that has gone makes this fail
			*router.ApiError
			*api.Demand
		}{reply, failure.Demand})
	}
	return reply
}

func languageOf(e *core.RequestEvent) i18n.Language {
	return i18n.Preferred(e.Request.Header.Get("Accept-Language"))
}

// closed refuses something that Miftah does elsewhere. The reason picks the sentence.
func closed(reason string) error {
	return &fault.Error{Code: fault.Forbidden, Reason: reason}
}
