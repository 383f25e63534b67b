// Deleting the account.
import { parts, t } from "../language.js";
import { go, isDeletionPage } from "../navigation.js";
import { asUser, currentUser, forgetSession, onlyInMemory } from "../session.js";
import { card, phoneOf } from "../ui/card.js";
import { h, ltr } from "../ui/dom.js";
import { checkbox } from "../ui/field.js";
import { form } from "../ui/form.js";
import { deletionFacts, retention } from "./deletion-facts.js";

export async function deleteAccount() {
  const user = await currentUser();
  const understood = checkbox({ id: "understood", label: t("deleteUnderstood"), missing: t("deleteUnconfirmed") });

  async function onSubmit() {
    await asUser("POST", "profile/delete/account");
    forgetSession();
    onlyInMemory.hasDeleted = true;
    go("deleted");
  }

  const lead = parts("deleteWhose", { who: ltr(phoneOf(user) ?? user.email ?? user.id, "value") });
  return card({ title: t("deleteTitle"), lead }, deletionFacts(),
    h("div", { class: "stack" },
      form({ submit: t("deleteConfirm"), danger: true, onSubmit }, understood),
      h("a", { class: "button quiet", href: isDeletionPage ? "./" : "#" }, t("keepAccount"))));
}

export function deleted() {
  return card({ title: t("deletedTitle"), lead: retention() }, h("a", { class: "button quiet", href: "./" }, t("toStart")));
}
