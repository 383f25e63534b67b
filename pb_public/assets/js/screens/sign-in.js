// Signing in, by password, passkey or code.
import { awaitCode, sendCode } from "../codes.js";
import { language, t } from "../language.js";
import { isDeletionPage } from "../navigation.js";
import { canUsePasskeys } from "../passkeys.js";
import settings from "../settings.js";
import { signInAt, signInByPasskey } from "../sign-in.js";
import { card, caution, footnote } from "../ui/card.js";
import { h, link } from "../ui/dom.js";
import { checkbox, passwordField } from "../ui/field.js";
import { actionButton, alertBox, form } from "../ui/form.js";
import { icon } from "../ui/icons.js";
import { phoneField, phoneOrEmailField } from "../ui/identity.js";
import { deletionFacts } from "./deletion-facts.js";

// The button, with room for what goes wrong, or nothing where passkeys cannot work.
export function passkeyButton(label, work = signInByPasskey) {
  const alert = alertBox();
  return canUsePasskeys && [actionButton({ id: "use-passkey", class: "button quiet" }, [icon("key"), label], alert, work), alert];
}

export function signIn() {
  const who = phoneOrEmailField();
  const password = passwordField();

  async function onSubmit() {
    try {
      await signInAt("auth/login", { ...who.body(), password: password.value() });
    } catch (error) {
      if (error.code !== "account_pending") throw error;
      awaitCode("activation", who.body(), who.shown(), { notice: t("stillPending") });
    }
  }

  const ways = h("div", { class: "stack" },
    form({ submit: t("signIn"), onSubmit }, who, password, link("forgot", t("forgot"), "link aside")),
    passkeyButton(t("signInByPasskey")),
    settings.codeSignIn && link("sign-in-by-code", t("signInByCode"), "button quiet"));

  if (isDeletionPage) {
    return card({ title: t("deleteTitle"), lead: t("deleteLead") }, deletionFacts(), h("h2", {}, t("signInToDelete")), ways);
  }
  return card({ title: t("signIn"), lead: t("signInLead") }, ways, footnote(t("noAccount"), " ", link("sign-up", t("signUp"))));
}

export function signInByCode() {
  const phone = phoneField();
  // Without its password, such an account would lose the number to a new one.
  const claimed = checkbox({ id: "claimed", label: t("numberIsOnAccount") });
  const onSubmit = () => sendCode("signIn", { ...phone.body(), locale: language() }, phone.shown(), { withPassword: claimed.input.checked });
  return card({ title: t("signInByCode"), lead: t("signInByCodeLead"), back: "" },
    form({ submit: t("sendCode"), onSubmit }, phone, claimed), caution(t("smsIsWeaker")));
}
