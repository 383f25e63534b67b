// A new set of recovery codes, which is shown once.
import { download } from "../download.js";
import { appName, t } from "../language.js";
import { replace } from "../navigation.js";
import { isSignedIn, onlyInMemory } from "../session.js";
import { card } from "../ui/card.js";
import { announce, button, h } from "../ui/dom.js";

export function recoveryCodes() {
  const codes = onlyInMemory.recoveryCodes;
  const text = [`${appName()} (${location.host}): ${t("recoveryCodes")}`, "", ...codes, ""].join("\n");

  async function copy({ target }) {
    const outcome = t(await navigator.clipboard.writeText(text).then(() => "copied", () => "notCopied"));
    target.textContent = outcome;
    announce(outcome);
  }
  function leave() {
    onlyInMemory.recoveryCodes = null;
    if (isSignedIn()) replace("security");
    else replace("", t("enrolled"));
  }

  return card({ title: t("recoveryCodes"), lead: t("recoveryCodesLead") },
    h("div", { class: "stack" },
      h("ul", { class: "secret", dir: "ltr" }, codes.map((code) => h("li", {}, code))),
      h("div", { class: navigator.clipboard ? "pair" : "stack" },
        button({ id: "download", class: "button quiet", onclick: () => download("recovery-codes.txt", "text/plain", text) }, t("download")),
        navigator.clipboard && button({ class: "button quiet", onclick: copy }, t("copy"))),
      button({ id: "saved", class: "button", onclick: leave }, t("savedThem"))));
}
