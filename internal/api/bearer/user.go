package bearer

import (
	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/api/basic"
	"github.com/miftah-auth/miftah/internal/api/marketplace"
	"github.com/miftah-auth/miftah/internal/api/mobile"
	"github.com/miftah-auth/miftah/internal/api/syrian"
	v1 "github.com/miftah-auth/miftah/internal/api/v1"
)

func showCaller(r *api.Request) error {
	switch r.Identity.Session.API {
	case mobile.Name:
		return mobile.ShowCaller(r)
	case syrian.Name:
		return syrian.ShowCaller(r)
	case marketplace.Name:
		return marketplace.ShowCaller(r)
	case v1.Name:
		return v1.ShowCaller(r)
	default: // PocketBase's tokens too, which have no shape of their own
		return basic.ShowCaller(r)
	}
}
