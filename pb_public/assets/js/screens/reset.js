// Resetting a forgotten password: before its code, and after.
import { call } from "../api.js";
import { sendCode } from "../codes.js";
import { t } from "../language.js";
import { go } from "../navigation.js";
import { keepCheckedCode, pending, setPending } from "../pending.js";
import { signInAt } from "../sign-in.js";
import { card } from "../ui/card.js";
import { newPasswordField, ownerField } from "../ui/field.js";
import { form } from "../ui/form.js";
import { phoneOrEmailField } from "../ui/identity.js";

export function forgot() {
  const who = phoneOrEmailField();
  const onSubmit = () => sendCode("reset", who.body(), who.shown());
  return card({ title: t("resetTitle"), lead: t("resetLead"), back: "" }, form({ submit: t("sendCode"), onSubmit }, who));
}

export function newPassword() {
  const { body, code } = pending();
  const password = newPasswordField(t("newPassword"));

  async function onSubmit() {
    const credentials = { ...body, password: password.value() };
    try {
      await call("POST", "password/reset", { ...credentials, code });
    } catch (error) {
      if (error.code !== "code_invalid") throw error;
      keepCheckedCode(null);
      return go("code", t("codeExpired"));
    }
    setPending(null);
    // The password is saved either way, and a failure leaves its owner on the sign-in screen.
    const notice = t("passwordSaved");
    await signInAt("auth/login", credentials, { notice }).catch(() => go("", notice));
  }

  return card({ title: t("newPasswordTitle"), lead: t("passwordEndsSessions") },
    form({ submit: t("savePassword"), onSubmit }, ownerField(body.phone ?? body.email), password));
}
