// What two-step means, and the choice of its factor. An account that must enrol starts here.
import { asHolder, registerPasskey, showRecoveryCodes } from "../factors.js";
import { t } from "../language.js";
import { go } from "../navigation.js";
import { onlyInMemory } from "../session.js";
import { isEnrolling } from "../sign-in.js";
import { card, caution, facts } from "../ui/card.js";
import { h } from "../ui/dom.js";
import { actionButton, alertBox } from "../ui/form.js";
import { icon } from "../ui/icons.js";
import { passkeyButton } from "./sign-in.js";

export function twoStep() {
  const alert = alertBox();

  async function byApp() {
    onlyInMemory.authenticator = await asHolder("POST", "account/totp");
    go("authenticator");
  }
  const byPasskey = async () => showRecoveryCodes(await registerPasskey({ twoStep: true }), t("twoStepTurnedOn"));

  const frame = isEnrolling() ? { lead: t("enrolLead") } : { lead: t("twoStepLead"), back: "security" };
  return card({ title: t("twoStep"), ...frame },
    h("div", { class: "stack" },
      facts({ shield: t("factBothSteps"), list: t("factRecoveryCodes"), leave: t("factOthersSignedOut") }, "gains"),
      caution(t("oldAppsStop"))),
    h("div", { class: "stack" },
      actionButton({ id: "use-app", class: "button" }, [icon("phone"), t("useAuthenticator")], alert, byApp), alert,
      passkeyButton(t("usePasskey"), byPasskey)));
}
