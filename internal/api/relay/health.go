package relay

import (
	"net/http"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/cluster"
)

const healthRoute = "GET /api/health"

// healthBody is PocketBase's, with the node's standing for its data.
type healthBody struct {
	Message string `json:"message"`
	Code    int    `json:"code"`
	Data    struct {
		Role   cluster.Role `json:"role"`
		Lag    *float64     `json:"lag"` // in seconds; null if the node has no copy that it can date
		InStep bool         `json:"in_step"`
	} `json:"data"`
}

// health is 200 while the node can get a token checked, here or by the primary.
func (y *relay) health(e *core.RequestEvent) error {
	body := healthBody{Message: "API is healthy.", Code: http.StatusOK}
	body.Data.Role, body.Data.InStep = y.node.Role(), y.node.InStep()
	if lag := y.node.Lag(); lag != cluster.NeverSynced {
		body.Data.Lag = new(float64(lag.Milliseconds()) / 1000)
	}
	switch alone := y.node.Link() == nil; {
	case alone && y.node.Hung():
		body.Message, body.Code = "The database's mount does not answer.", http.StatusServiceUnavailable
	case alone && !y.node.Recent():
		body.Message, body.Code = "The primary does not answer, and this node's copy is missing or too old.", http.StatusServiceUnavailable
	}
	e.Response.Header().Set("Cache-Control", "no-store")
	return e.JSON(body.Code, body)
}
