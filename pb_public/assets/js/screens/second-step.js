// The second step of a sign-in.
import { t } from "../language.js";
import { beforeItLapses, signInAt } from "../sign-in.js";
import { card } from "../ui/card.js";
import { secondStepField } from "../ui/code-field.js";
import { h } from "../ui/dom.js";
import { form } from "../ui/form.js";
import { passkeyButton } from "./sign-in.js";

export function secondStep() {
  const code = secondStepField({ "data-focus": true });
  const onSubmit = () =>
    beforeItLapses(({ token, entry, bySms }) => signInAt("auth/mfa", { mfa_token: token, mfa_code: code.value() }, { entry, bySms }));

  return card({ title: t("secondStepTitle"), lead: t("secondStepLead"), back: "" },
    h("div", { class: "stack" }, form({ submit: t("confirm"), onSubmit }, code), passkeyButton(t("usePasskey"))),
    h("p", { class: "muted small" }, t("lostEverything")));
}
