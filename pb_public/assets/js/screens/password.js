// Changing the password, or setting the first.
import { t } from "../language.js";
import { go } from "../navigation.js";
import { asUser, currentUser, signedInAs } from "../session.js";
import { card } from "../ui/card.js";
import { newPasswordField, ownerField, passwordField } from "../ui/field.js";
import { form } from "../ui/form.js";

// A password manager knows the account by what was typed, unless that has been replaced since.
export function savedName({ phone, email }) {
  const typed = signedInAs();
  const stillHolds = typed.toLowerCase() === email || (phone && typed.replace(/\D/g, "").endsWith(phone));
  return stillHolds ? typed : (phone ?? email);
}

export async function changePassword() {
  const [user, state] = await Promise.all([currentUser(), asUser("GET", "profile/password")]);
  const current = state.is_set && passwordField({ id: "current_password", label: t("currentPassword") });
  const password = newPasswordField(t("newPassword"));

  async function onSubmit() {
    await asUser("PUT", "profile/update-password", { current_password: current ? current.value() : "", password: password.value() });
    go("", t("passwordSaved"));
  }

  const [title, lead] = current ? ["changePassword", "passwordEndsSessions"] : ["setPassword", "setPasswordLead"];
  return card({ title: t(title), lead: t(lead), back: "" },
    form({ submit: t("savePassword"), onSubmit }, ownerField(savedName(user)), current, password));
}
