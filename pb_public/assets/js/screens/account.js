// The first screen of someone who is signed in.
import { download } from "../download.js";
import { t } from "../language.js";
import { asUser, loadUser, withProfile } from "../session.js";
import { avatar, card, phoneOf, rowContent, rowLink, rows, section } from "../ui/card.js";
import { announce, button, h, link, ltr } from "../ui/dom.js";
import { actionButton, alertBox, attempt } from "../ui/form.js";
import { icon } from "../ui/icons.js";

export async function account() {
  const user = await loadUser();
  const valueOf = (text) => (text ? ltr(text) : t("notAdded"));
  const alert = alertBox();

  const heading = h("div", { class: "person" }, avatar(user),
    h("div", {},
      h("h1", { tabindex: -1 }, h("bdi", {}, user.full_name ?? t("account"))),
      link("profile", t("editProfile"), "link small")));

  return card({ title: t("account"), heading },
    section(t("signInAndSecurity"), rows(
      rowLink("phone", "phone", t("phone"), valueOf(phoneOf(user))),
      rowLink("email", "email", t("email"), valueOf(user.email)),
      rowLink("password", "lock", t("password")),
      rowLink("security", "shield", t("security")),
      rowLink("devices", "computer", t("devices")))),
    section(t("preferences"), rows(messageLanguage(user, alert), notifications(user, alert)), alert),
    section(t("leaving"), rows(exporter(), link("delete", [rowContent("bin", t("deleteAccount")), icon("next")], "row danger"))));
}

function exporter() {
  const alert = alertBox();
  async function save() {
    download("account.json", "application/json", JSON.stringify(await asUser("GET", "account/export"), null, 2));
    announce(t("exported"));
  }
  return h("div", {}, actionButton({ id: "export", class: "row" }, rowContent("download", t("export")), alert, save), alert);
}

function messageLanguage(user, alert) {
  const choices = Object.entries({ ar: "العربية", en: "English" }).map(([tag, name]) =>
    button({ lang: tag, onclick: () => attempt(group, alert, () => choose(tag)) }, name));
  const group = h("div", { class: "segments", role: "group", "aria-label": t("messageLanguage") }, choices);
  const mark = ({ locale }) => choices.forEach((choice) => choice.setAttribute("aria-pressed", choice.lang === locale));

  async function choose(tag) {
    mark(await withProfile("POST", `profile/language/switch/${tag}`));
    announce(t("saved"));
  }
  mark(user);
  return h("div", { class: "row" }, rowContent("globe", t("messageLanguage")), group);
}

function notifications(user, alert) {
  const toggle = button({
    class: "switch", role: "switch", "aria-label": t("notifications"), "aria-checked": String(user.is_notify),
    onclick: () => attempt(toggle, alert, flip),
  });
  async function flip() {
    toggle.setAttribute("aria-checked", (await withProfile("PUT", "profile/notification/switch")).is_notify);
  }
  return h("label", { class: "row" }, rowContent("bell", t("notifications")), toggle);
}
