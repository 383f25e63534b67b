// The page: a search box, over either the summary or one person's story.
import { addStyle, h, icon, present } from "./dom.js";
import { language, say, switchLanguage } from "./language.js";
import { story } from "./story.js";
import { summary } from "./summary.js";

const TYPING_PAUSE = 350;

await addStyle("page.css");

export function page() {
  const address = new URLSearchParams(location.hash.split("?")[1]);
  const state = { q: address.get("q") ?? "", days: address.get("days") ?? "30" };
  const body = h("div.body");
  const refusal = h("p.refusal", { role: "alert", id: "overview-refusal" });
  const content = h("div.page");
  let latest, pause;

  // While someone types, half a number is no error yet.
  async function show(change = {}, { typing = false } = {}) {
    clearTimeout(pause);
    const wanted = (latest = { ...state, ...change });
    body.ariaBusy = true;
    try {
      const reply = await app.pb.send(`/api/miftah/overview${wanted.q ? "/person" : ""}`, {
        query: wanted.q ? { q: wanted.q } : { days: wanted.days },
        headers: { "Accept-Language": language },
        requestKey: null,
      });
      if (wanted !== latest) return;
      remember(wanted);
      refusal.textContent = "";
      body.replaceChildren(...present(wanted.q ? story(reply) : summary(reply, (days) => show({ days }))));
    } catch (error) {
      if (wanted !== latest) return;
      if (error.status === 401) return app.pb.authStore.clear();
      if (state.q && wanted.q !== state.q) body.replaceChildren(); // one person's story must not pass for another's
      refusal.textContent = typing && error.status === 400 ? "" : error.response?.message || say("offline");
    }
    body.ariaBusy = false;
  }

  function remember(wanted) {
    const query = wanted.q ? { q: wanted.q } : wanted.days === "30" ? {} : { days: wanted.days };
    const hash = `#/overview?${new URLSearchParams(query)}`.replace(/\?$/, "");
    if (content.isConnected && location.hash.startsWith("#/overview")) history[wanted.q === state.q ? "replaceState" : "pushState"](null, "", hash);
    Object.assign(state, wanted);
  }

  function render() {
    const input = h("input", {
      type: "search", name: "q", value: state.q, dir: "auto", autocomplete: "off", spellcheck: false,
      placeholder: say("search"), "aria-label": say("search"), "aria-describedby": refusal.id,
      oninput() {
        clearTimeout(pause);
        pause = setTimeout(() => search({ typing: true }), TYPING_PAUSE);
      },
    });
    const search = (how) => show({ q: input.value.trim() }, how);
    const other = language === "ar" ? "en" : "ar";

    Object.assign(content, { lang: language, dir: language === "ar" ? "rtl" : "ltr" });
    content.replaceChildren(
      h("header.top", null,
        h("h1", null, h("a", { href: "#/overview" }, say("title"))),
        h("form.search", { role: "search", onsubmit: (event) => (event.preventDefault(), search()) }, icon("search-line"), input),
        h("button.button.refresh", { type: "button", title: say("refresh"), "aria-label": say("refresh"), onclick: () => show() }, icon("refresh-line")),
        h("button.button.language", { type: "button", lang: other, onclick: () => (switchLanguage(), render()) }, say("otherLanguage")),
      ),
      refusal,
      body,
    );
    app.store.title = say("title");
    input.focus();
    input.select(); // the next caller's number replaces it
    show();
  }

  return t.div({ className: "page", onmount: render, onunmount: () => (clearTimeout(pause), (latest = null)) }, t.div({ className: "page-content" }, content));
}
