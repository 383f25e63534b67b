// Signing in, by password or by code.
import { awaitCode, sendCode } from "../codes.js";
import { language, t } from "../language.js";
import { redraw } from "../navigation.js";
import { openSession } from "../session.js";
import settings from "../settings.js";
import { card, footnote } from "../ui/card.js";
import { h, link } from "../ui/dom.js";
import { passwordField } from "../ui/field.js";
import { form } from "../ui/form.js";
import { phoneField, phoneOrEmailField } from "../ui/identity.js";
import { deletionFacts, isDeletionPage } from "./delete.js";

export function signIn() {
  const who = phoneOrEmailField();
  const password = passwordField();

  async function onSubmit() {
    try {
      await openSession("auth/login", { ...who.body(), password: password.value() });
      redraw();
    } catch (error) {
      if (error.code !== "account_pending") throw error;
      awaitCode("activation", who.body(), who.shown(), { notice: t("stillPending") });
    }
  }

  const ways = h("div", { class: "stack" },
    form({ submit: t("signIn"), onSubmit }, who, password, link("forgot", t("forgot"), "link aside")),
    settings.codeSignIn && link("sign-in-by-code", t("signInByCode"), "button quiet"));

  if (isDeletionPage) {
    return card({ title: t("deleteTitle"), lead: t("deleteLead") }, deletionFacts(), h("h2", {}, t("signInToDelete")), ways);
  }
  return card({ title: t("signIn"), lead: t("signInLead") }, ways, footnote(t("noAccount"), " ", link("sign-up", t("signUp"))));
}

export function signInByCode() {
  const phone = phoneField();
  const onSubmit = () => sendCode("signIn", { ...phone.body(), locale: language() }, phone.shown());
  return card({ title: t("signInByCode"), lead: t("signInByCodeLead"), back: "" }, form({ submit: t("sendCode"), onSubmit }, phone));
}
