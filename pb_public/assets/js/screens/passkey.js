// Adding a passkey: by choice, or on our offer after a sign-in by SMS.
import { registerPasskey, showRecoveryCodes, thisDevice } from "../factors.js";
import { t } from "../language.js";
import { replace } from "../navigation.js";
import { canUsePasskeys } from "../passkeys.js";
import { card, caution, facts } from "../ui/card.js";
import { h, link } from "../ui/dom.js";
import { checkbox, field } from "../ui/field.js";
import { form } from "../ui/form.js";

const unavailable = () => card({ title: t("addPasskey"), lead: t("passkeysUnavailable"), back: "security" });

export function addPasskey() {
  if (!canUsePasskeys) return unavailable();
  const name = field({ id: "name", label: t("passkeyName"), missing: t("passkeyNameMissing") }, { value: thisDevice(), dir: "auto", autocomplete: "off" });
  const twoStep = checkbox({ id: "two_step", label: t("passkeyWithTwoStep") });

  async function onSubmit() {
    const added = await registerPasskey({ name: name.value(), twoStep: twoStep.input.checked });
    if (added.recovery_codes) showRecoveryCodes(added, t("twoStepTurnedOn"));
    else replace("security", t("passkeyAdded"));
  }
  return card({ title: t("addPasskey"), lead: t("passkeyLead"), back: "security" },
    form({ submit: t("createPasskey"), onSubmit }, name, twoStep, caution(`${t("oldAppsStop")} ${t("factOthersSignedOut")}`)));
}

export function passkeyOffer() {
  if (!canUsePasskeys) return unavailable();
  async function onSubmit() {
    await registerPasskey();
    replace("", t("passkeyAdded"));
  }
  return card({ title: t("offerTitle"), lead: t("passkeyLead") },
    h("div", { class: "stack" }, facts({ key: t("factNoWaiting"), shield: t("factStaysWithYou") }, "gains"), caution(t("smsIsWeaker"))),
    h("div", { class: "stack" }, form({ submit: t("createPasskey"), onSubmit }), link("", t("notNow"), "button quiet")));
}
