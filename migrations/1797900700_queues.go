package migrations

import (
	"strings"

	"github.com/pocketbase/pocketbase/core"
)

func init() {
	core.AppMigrations.Register(func(app core.App) error {
		outbox, err := app.FindCollectionByNameOrId("outbox")
		if err != nil {
			return err
		}
		if channel, ok := outbox.Fields.GetByName("channel").(*core.SelectField); ok {
			channel.Values = append(channel.Values, "webhook", "push")
		}
		if state, ok := outbox.Fields.GetByName("state").(*core.SelectField); ok {
			state.Help = "waiting: will be tried again. sent: a provider accepted it. delivered: a receipt confirmed it. " +
				"failed: nothing is left to try. dropped: it was no longer wanted. Set a webhook or a push to waiting to send it again."
		}
		for name, help := range map[string]string{
			"recipient": "The phone or email address. For a webhook or a push, the account's id.",
			"kind":      "Why it is sent, such as activation, reset or user.created.",
		} {
			if field, ok := outbox.Fields.GetByName(name).(*core.TextField); ok {
				field.Help = help
			}
		}
		outbox.Fields.Add(
			&core.JSONField{Name: "payload", Help: "What a webhook or a push says. It cannot be edited."},
			&core.DateField{Name: "due", Help: "When a waiting webhook or push is tried next."},
		)
		// One channel's backlog must not be in the way of another's.
		outbox.AddIndex("idx_outbox_state", false, "state, channel, due, created", "")
		if err := app.Save(outbox); err != nil {
			return err
		}

		views, err := app.FindAllCollections(core.CollectionTypeView)
		for _, view := range views {
			if view.Name == "delivery_by_provider" {
				const from = "FROM outbox, json_each(outbox.history) AS a"
				view.ViewQuery = strings.Replace(view.ViewQuery, from, from+" WHERE outbox.channel NOT IN ('webhook', 'push')", 1)
				return app.Save(view)
			}
		}
		return err
	}, nil)
}
