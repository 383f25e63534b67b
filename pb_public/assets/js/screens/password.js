// Changing the password, or setting the first.
import { t } from "../language.js";
import { go } from "../navigation.js";
import { asUser, currentUser, wayIn } from "../session.js";
import { card } from "../ui/card.js";
import { newPasswordField, ownerField, passwordField } from "../ui/field.js";
import { form } from "../ui/form.js";

const update = (body) => asUser("PUT", "profile/update-password", body);

// The profile does not say. An empty change does, by what it is refused for.
async function hasPassword() {
  const refusal = await update({}).catch((error) => error);
  if (refusal.code !== "validation_failed") throw refusal;
  return "current_password" in refusal.fields;
}

// A password manager knows the account by what was typed, unless that has been replaced since.
function savedName({ phone, email }) {
  const typed = wayIn().name ?? "";
  const stillHolds = typed.toLowerCase() === email || (phone && typed.replace(/\D/g, "").endsWith(phone));
  return stillHolds ? typed : (phone ?? email);
}

export async function changePassword() {
  const user = await currentUser();
  user.hasPassword ??= wayIn().byPassword || (await hasPassword());
  const current = user.hasPassword && passwordField({ id: "current_password", label: t("currentPassword") });
  const password = newPasswordField(t("newPassword"));

  async function onSubmit() {
    await update({ current_password: current ? current.value() : "", password: password.value() });
    go("", t("passwordSaved"));
  }

  const [title, lead] = current ? ["changePassword", "passwordEndsSessions"] : ["setPassword", "setPasswordLead"];
  return card({ title: t(title), lead: t(lead), back: "" },
    form({ submit: t("savePassword"), onSubmit }, ownerField(savedName(user)), current, password));
}
