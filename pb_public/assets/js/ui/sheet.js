// Dialogs that ask something in the middle of a piece of work.
import { cancelled } from "../api.js";
import { t } from "../language.js";
import { whileShown } from "../navigation.js";
import { button, h } from "./dom.js";

// Shows what content(done, closed) gives, until done is called. If the dialog or its screen goes first, the work is cancelled.
export function sheet(title, content) {
  return new Promise((resolve, reject) => {
    const closed = new AbortController();
    const dialog = h("dialog", { class: "sheet", "aria-labelledby": "sheet-title", onclose: () => end(reject, cancelled()) },
      h("div", { class: "label-row" },
        h("h2", { id: "sheet-title" }, title),
        button({ id: "cancel", class: "button quiet compact", onclick: () => dialog.close() }, t("cancel"))),
      content(() => end(resolve), closed.signal));

    function end(settle, outcome) {
      closed.abort();
      dialog.close();
      dialog.remove();
      settle(outcome);
    }
    whileShown().addEventListener("abort", () => dialog.close(), { signal: closed.signal });
    document.body.append(dialog);
    dialog.showModal();
  });
}

export const confirmFirst = (title, sentences, action) =>
  sheet(title, (done) => [
    sentences.filter(Boolean).map((sentence) => h("p", {}, sentence)),
    button({ id: "go-on", class: "button danger", onclick: done }, action),
  ]);
