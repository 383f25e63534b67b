// Puts the screen in the page, and runs the buttons above it.
import { appName, language, setLanguage, t } from "./language.js";
import { loadAhead } from "./load.js";
import { leaveScreen, onNavigate, takeNotice } from "./navigation.js";
import { choose } from "./routes.js";
import { failed } from "./screens/failed.js";
import { isSignedIn, signOut } from "./session.js";
import { isEnrolling } from "./sign-in.js";
import { announce, h } from "./ui/dom.js";
import { alertBox, attempt } from "./ui/form.js";

const main = document.getElementById("screen");
const languageButton = document.getElementById("language");
const signOutButton = document.getElementById("sign-out");
const otherLanguage = () => (language() === "ar" ? "en" : "ar");
let latest = 0;

// Draws the screen, and reports whether it is still the one wanted.
async function draw() {
  const turn = ++latest;
  leaveScreen();
  Object.assign(signOutButton, { textContent: t("signOutShort"), hidden: !isSignedIn() && !isEnrolling() });
  main.setAttribute("aria-busy", "true");
  main.inert = true; // on a slow line, the form that was just sent must not be sent again
  let card;
  try {
    card = await choose()();
  } catch (error) {
    card = failed(error);
  }
  if (turn !== latest) return false;

  Object.assign(document.documentElement, { lang: language(), dir: language() === "ar" ? "rtl" : "ltr" });
  Object.assign(languageButton, { lang: otherLanguage(), textContent: t("otherLanguage"), hidden: false });
  document.getElementById("app-name").textContent = appName();
  document.title = `${card.dataset.title} · ${appName()}`;
  main.replaceChildren(card);
  main.classList.add("ready");
  main.removeAttribute("aria-busy");
  main.inert = false;
  return true;
}

async function show() {
  if (!(await draw())) return;
  const notice = takeNotice();
  if (notice) main.querySelector(".heading").after(h("p", { class: "notice" }, notice));
  announce(notice);
  (main.querySelector("[data-focus]") ?? main.querySelector("h1")).focus({ preventScroll: true });
  scrollTo(0, 0);
}

languageButton.addEventListener("click", async () => {
  const typed = [...main.querySelectorAll("input[id]")];
  setLanguage(otherLanguage());
  if (!(await draw())) return;
  for (const { id, value, checked } of typed) {
    const input = document.getElementById(id);
    if (input) Object.assign(input, { value, checked });
  }
});

signOutButton.addEventListener("click", () => attempt(signOutButton, alertBox(), signOut));

loadAhead();
onNavigate(show);
show();
