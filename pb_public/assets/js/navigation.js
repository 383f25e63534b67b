// Moves between screens, which are named in the address's fragment.
let notice = "";

export function onNavigate(show) {
  addEventListener("popstate", show);
  // A page that the browser kept in memory may show an account that has since signed out.
  addEventListener("pageshow", (event) => event.persisted && show());
}

// Draws the current address again, with a sentence at its top.
export function redraw(sentence = "") {
  notice = sentence;
  dispatchEvent(new PopStateEvent("popstate"));
}

// Goes to a screen. The empty name is the first one.
export function go(name, sentence) {
  history.pushState(null, "", name ? `#${name}` : location.pathname + location.search);
  redraw(sentence);
}

export function takeNotice() {
  const taken = notice;
  notice = "";
  return taken;
}
