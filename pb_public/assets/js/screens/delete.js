// Deleting the account.
import { days, parts, t } from "../language.js";
import { go } from "../navigation.js";
import { asUser, currentUser, forgetSession } from "../session.js";
import settings from "../settings.js";
import { card, phoneOf } from "../ui/card.js";
import { h, ltr } from "../ui/dom.js";
import { checkbox } from "../ui/field.js";
import { form } from "../ui/form.js";
import { icon } from "../ui/icons.js";

// At this address every way of signing in leads on to the deletion.
export const isDeletionPage = location.pathname.endsWith("/delete-account");

const retention = () => (settings.purgeDays ? t("factErased", { period: days(settings.purgeDays) }) : t("factKept"));

export function deletionFacts() {
  const facts = { leave: t("factSignedOut"), phone: t("factFreed"), bin: retention() };
  return h("ul", { class: "facts" }, Object.entries(facts).map(([name, text]) => h("li", {}, icon(name), text)));
}

export async function deleteAccount() {
  const user = await currentUser();
  const understood = checkbox({ id: "understood", label: t("deleteUnderstood"), missing: t("deleteUnconfirmed") });

  async function onSubmit() {
    await asUser("POST", "profile/delete/account");
    forgetSession();
    hasDeleted = true;
    go("deleted");
  }

  const lead = parts("deleteWhose", { who: ltr(phoneOf(user) ?? user.email ?? user.id, "value") });
  return card({ title: t("deleteTitle"), lead }, deletionFacts(),
    h("div", { class: "stack" },
      form({ submit: t("deleteConfirm"), danger: true, onSubmit }, understood),
      h("a", { class: "button quiet", href: isDeletionPage ? "./" : "#" }, t("keepAccount"))));
}

let hasDeleted = false;

// Null unless it is true: a link must not be able to say that an account is gone.
export const deletedScreen = () => (hasDeleted ? deleted : null);

function deleted() {
  return card({ title: t("deletedTitle"), lead: retention() }, h("a", { class: "button quiet", href: "./" }, t("toStart")));
}
