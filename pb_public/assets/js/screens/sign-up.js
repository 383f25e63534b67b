// Making an account.
import { call } from "../api.js";
import { awaitCode } from "../codes.js";
import { language, t } from "../language.js";
import { card, footnote } from "../ui/card.js";
import { link } from "../ui/dom.js";
import { nameField, newPasswordField } from "../ui/field.js";
import { form } from "../ui/form.js";
import { drafted, phoneField } from "../ui/identity.js";

export function signUp() {
  const name = drafted(nameField({ label: t("nameOptional") }));
  const phone = phoneField();
  const password = newPasswordField(t("password"));

  async function onSubmit() {
    try {
      await call("POST", "auth/register", { ...phone.body(), full_name: name.value(), password: password.value(), locale: language() });
    } catch (error) {
      if (error.code === "already_taken") error.reword("phone", t("phoneHasAccount"));
      throw error;
    }
    awaitCode("activation", phone.body(), phone.shown());
  }

  return card({ title: t("signUp"), lead: t("signUpLead") },
    form({ submit: t("continue"), onSubmit }, name, phone, password),
    footnote(t("haveAccount"), " ", link("", t("signIn"))));
}
