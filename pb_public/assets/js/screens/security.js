// The account's factors: two-step, the authenticator app, recovery codes and passkeys.
import { showRecoveryCodes } from "../factors.js";
import { dateAndTime, t } from "../language.js";
import { redraw } from "../navigation.js";
import { canUsePasskeys } from "../passkeys.js";
import { asUser } from "../session.js";
import { card, caution, rowContent, rowLink, rows, section } from "../ui/card.js";
import { h } from "../ui/dom.js";
import { actionButton, alertBox } from "../ui/form.js";
import { confirmFirst } from "../ui/sheet.js";

export async function security() {
  const { two_step: isOn, totp, passkeys, recovery_codes_left: left } = await asUser("GET", "account/factors");
  const holdingItOn = totp + passkeys.filter((passkey) => passkey.two_step).length;
  const alert = alertBox();
  const row = (content, attributes, label, work) =>
    h("div", { class: "row" }, content, actionButton({ class: "button quiet compact", ...attributes }, label, alert, work));

  function removable(content, name, path, holdsItOn) {
    async function remove() {
      await confirmFirst(t("removeTitle"), [t("removeLead", { name }), holdsItOn && holdingItOn === 1 && t("removeEndsTwoStep")], t("remove"));
      await asUser("DELETE", path).catch((error) => {
        if (error.code !== "not_found") throw error; // else it had gone already
      });
      redraw(t("removed"));
    }
    return row(content, { "aria-label": t("removeNamed", { name }) }, t("remove"), remove);
  }

  async function renewCodes() {
    await confirmFirst(t("recoveryCodes"), [t("renewLead")], t("renewConfirm"));
    showRecoveryCodes(await asUser("POST", "account/recovery-codes"));
  }

  function passkeyRow({ id, name, two_step, created_at, last_used_at }) {
    const when = t(last_used_at ? "lastUsed" : "addedOn", { when: dateAndTime(last_used_at ?? created_at) });
    const content = rowContent("key", h("bdi", {}, name), when, two_step && h("span", { class: "badge" }, t("keepsTwoStepOn")));
    return removable(content, name, `account/passkeys/${encodeURIComponent(id)}`, two_step);
  }

  const app = totp
    ? removable(rowContent("phone", t("authenticator"), t("added")), t("authenticator"), "account/totp", true)
    : rowLink("two-step", isOn ? "phone" : "shield", t(isOn ? "authenticator" : "turnOnTwoStep"), t(isOn ? "notAdded" : "twoStepShort"));

  return card({ title: t("security"), lead: t(isOn ? "twoStepIsOn" : "twoStepIsOff"), back: "" },
    !isOn && caution(t("smsIsWeaker")),
    section(t("twoStep"), rows(app,
      isOn && row(rowContent("list", t("recoveryCodes"), t("codesLeft", { count: left })), { id: "renew-codes" }, t("renew"), renewCodes))),
    (canUsePasskeys || passkeys.length > 0) && section(t("passkeys"), rows(
      passkeys.map(passkeyRow), canUsePasskeys && rowLink("passkey", "plus", t("addPasskey"), t("passkeyShort")))),
    alert);
}
