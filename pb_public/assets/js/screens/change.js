// Changing the phone or the email, up to its code.
import { sendCode } from "../codes.js";
import { parts, t } from "../language.js";
import { currentUser } from "../session.js";
import { card, phoneOf } from "../ui/card.js";
import { ltr } from "../ui/dom.js";
import { form } from "../ui/form.js";
import { emailField, phoneField } from "../ui/identity.js";

export async function changePhone() {
  const now = phoneOf(await currentUser());
  return change("phone", now, t(now ? "changePhone" : "addPhone"), phoneField({ label: t("newPhone"), autocomplete: "tel" }));
}

export async function changeEmail() {
  const now = (await currentUser()).email;
  return change("email", now, t(now ? "changeEmail" : "addEmail"), emailField({ label: t("newEmail"), autocomplete: "email" }));
}

function change(kind, now, title, field) {
  async function onSubmit() {
    const { [kind]: auth, phone_code } = field.body();
    try {
      await sendCode("change", { auth_type: kind, auth, phone_code }, field.shown());
    } catch (error) {
      // The account's own address is refused under the same code, with a sentence that suits.
      if (kind === "email" && error.code === "validation_failed" && auth.toLowerCase() !== now) error.reword("auth", t("emailInvalid"));
      throw error;
    }
  }
  const lead = [now && parts("currently", { value: ltr(now, "value") }), " ", t("changeLead")];
  return card({ title, lead, back: "" }, form({ submit: t("sendCode"), onSubmit }, field));
}
