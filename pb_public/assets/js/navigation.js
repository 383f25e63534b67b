// Moves between screens, which are named in the address's fragment.

// At this address every way of signing in leads on to the deletion.
export const isDeletionPage = location.pathname.endsWith("/delete-account");

let notice = "";
let stay = new AbortController();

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

// The empty name is the first screen.
export const addressOf = (name) => (name ? `#${name}` : location.pathname + location.search);

export function go(name, sentence) {
  history.pushState(null, "", addressOf(name));
  redraw(sentence);
}

// Goes to a screen in place of this one, which the browser's Back then passes over.
export function replace(name, sentence) {
  history.replaceState(null, "", addressOf(name));
  redraw(sentence);
}

// A signal that aborts when the screen of this moment goes.
export const whileShown = () => stay.signal;

export function leaveScreen() {
  stay.abort();
  stay = new AbortController();
}

export function takeNotice() {
  const taken = notice;
  notice = "";
  return taken;
}
