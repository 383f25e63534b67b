// Makes the dashboard's own lists of Miftah's collections easier to read.
import { addStyle } from "./dom.js";

const USERS = "_pb_users_auth_";
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

// Text columns that may hold an account's id, and those whose value has a story.
const ACCOUNT_IDS = ["audit_events.actor", "outbox.recipient"];
const STORIES = ["users.phone", "outbox.recipient"];

// Hidden until a superuser picks the columns themselves.
const QUIET_COLUMNS = {
  users: "id username is_super banned_until email_verified_at verified passed_over locale is_notify avatar location date_of_birth gender emailVisibility legacy_id updated",
  sessions: "id device expires_at _factors _proved_at",
  devices: "id device_token",
  outbox: "id locale ref history code_id expires resend_of resent prefix payload due updated",
  audit_events: "id request_id",
};

addStyle("lists.css");
improveText();
watch(() => app.store.collections.length, () => app.store.collections.forEach(hideQuietColumns));

function improveText() {
  const plain = app.fieldTypes.text.view;
  app.fieldTypes.text.view = (props) => {
    const { record, field } = props;
    const column = `${record.collectionName}.${field.name}`;
    const value = record[field.name];
    if (ACCOUNT_IDS.includes(column) && UUID.test(value)) {
      const holder = store({ id: record.id, account: value, expand: { account: null } }); // the view fetches the account into it
      return app.fieldTypes.relation.view({ record: holder, short: props.short, field: { name: "account", collectionId: USERS, maxSelect: 1 } });
    }
    const view = plain(props);
    return STORIES.includes(column) && value ? t.div({ className: "with-story" }, view, storyLink(() => record[field.name])) : view;
  };
}

function storyLink(value) {
  return t.a(
    {
      className: "story-link link-hint",
      title: "Open in the overview",
      href: () => `#/overview?${new URLSearchParams({ q: value() })}`,
      onclick: (event) => event.stopPropagation(), // or the row opens its form
    },
    t.i({ className: "ri-user-search-line", ariaHidden: true }),
  );
}

function hideQuietColumns({ id, name, fields }) {
  const key = app.consts.COLUMNS_STORAGE_PREFIX + id;
  if (Object.hasOwn(QUIET_COLUMNS, name) && Object.keys(app.utils.getLocalHistory(key, {})).length === 0) {
    const quiet = fields.filter((field) => QUIET_COLUMNS[name].split(" ").includes(field.name));
    app.utils.saveLocalHistory(key, Object.fromEntries(quiet.map((field) => [field.id, false])));
  }
}
