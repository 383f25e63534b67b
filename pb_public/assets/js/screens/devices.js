// The account's sessions, and ending them.
import { dateAndTime, t } from "../language.js";
import { redraw } from "../navigation.js";
import { asUser } from "../session.js";
import { card, rowContent } from "../ui/card.js";
import { button, h, ltr } from "../ui/dom.js";
import { alertBox, attempt } from "../ui/form.js";

// In each list the first that fits wins, since user agents name their rivals too.
const BROWSERS = { Edge: /Edg\w*\//, Opera: /OPR\//, "Samsung Internet": /SamsungBrowser/, Firefox: /Firefox|FxiOS/, Chrome: /Chrome|CriOS/, Safari: /Safari/ };
const SYSTEMS = { iPhone: /iPhone/, iPad: /iPad/, Android: /Android/, Windows: /Windows/, Mac: /Macintosh/, ChromeOS: /CrOS/, Linux: /Linux/ };
const APPS = { android: "Android", ios: "iOS", huawei: "Huawei" };

function describe({ type, agent }) {
  if (APPS[type]) return { name: t("appOn", { system: APPS[type] }), icon: "phone" };
  const [browser, system] = [BROWSERS, SYSTEMS].map((known) => Object.keys(known).find((name) => known[name].test(agent)));
  return {
    name: browser && system ? t("browserOn", { browser, system }) : agent?.slice(0, 60) || t("unknownDevice"),
    icon: /Mobile|Android/.test(agent) ? "phone" : "computer",
  };
}

export async function devices() {
  const sessions = (await asUser("GET", "profile/sessions")).sort((a, b) => b.current - a.current);
  const alert = alertBox();

  function endButton(attributes, label, path, notice) {
    async function end() {
      await asUser("DELETE", path).catch((error) => {
        if (error.code !== "not_found") throw error; // else it had ended already
      });
      redraw(notice);
    }
    const control = button({ ...attributes, onclick: () => attempt(control, alert, end) }, label);
    return control;
  }

  function row({ id, current, device, ip, last_used_at, created_at }) {
    const { name, icon } = describe(device);
    const when = current ? h("span", { class: "badge" }, t("thisDevice")) : dateAndTime(last_used_at ?? created_at);
    const attributes = { class: "button quiet compact", "aria-label": t("endDeviceNamed", { name, when }) };
    return h("li", { class: "row" },
      rowContent(icon, h("bdi", {}, name), when, ip && ltr(ip)),
      !current && endButton(attributes, t("endDevice"), `profile/sessions/${encodeURIComponent(id)}`, t("deviceEnded")));
  }

  return card({ title: t("devices"), lead: t("devicesLead"), back: "" },
    h("ul", { class: "rows" }, sessions.map(row)),
    alert,
    sessions.length > 1 && endButton({ id: "end-others", class: "button quiet" }, t("endOthers"), "profile/sessions", t("othersEnded")));
}
