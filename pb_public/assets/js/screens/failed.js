// What stands in for a screen that could not load.
import { t } from "../language.js";
import { redraw } from "../navigation.js";
import { card } from "../ui/card.js";
import { button } from "../ui/dom.js";
import { sentenceOf } from "../ui/form.js";

export function failed(error) {
  // A browser may not fetch a lost script twice, and after an upgrade the file has another name.
  const onclick = () => (error.code === "script_lost" ? location.reload() : redraw());
  return card({ title: t("failedTitle"), lead: sentenceOf(error) },
    button({ id: "retry", class: "button", onclick }, t("tryAgain")));
}
