// What stands in for a screen that could not load.
import { t } from "../language.js";
import { redraw } from "../navigation.js";
import { card } from "../ui/card.js";
import { button } from "../ui/dom.js";
import { sentenceOf } from "../ui/form.js";

export function failed(error) {
  return card({ title: t("failedTitle"), lead: sentenceOf(error) },
    button({ id: "retry", class: "button", onclick: () => redraw() }, t("tryAgain")));
}
