// The account's sessions, and ending them.
import { describeDevice } from "../device-names.js";
import { dateAndTime, t } from "../language.js";
import { redraw } from "../navigation.js";
import { asUser } from "../session.js";
import { card, rowContent } from "../ui/card.js";
import { h, ltr } from "../ui/dom.js";
import { actionButton, alertBox } from "../ui/form.js";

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
    return actionButton(attributes, label, alert, end);
  }

  function row({ id, current, device, ip, last_used_at, created_at }) {
    const { name, icon } = describeDevice(device);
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
