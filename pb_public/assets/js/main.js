// Chooses the screen for the address, and puts it in the page.
import { appName, language, setLanguage, t } from "./language.js";
import { onNavigate, takeNotice } from "./navigation.js";
import { pending } from "./pending.js";
import { isSignedIn } from "./session.js";
import { account } from "./screens/account.js";
import { changeEmail, changePhone } from "./screens/change.js";
import { enterCode } from "./screens/code.js";
import { deleteAccount, deletedScreen, isDeletionPage } from "./screens/delete.js";
import { devices } from "./screens/devices.js";
import { failed } from "./screens/failed.js";
import { changePassword } from "./screens/password.js";
import { profile } from "./screens/profile.js";
import { forgot, newPassword } from "./screens/reset.js";
import { signIn, signInByCode } from "./screens/sign-in.js";
import { signUp } from "./screens/sign-up.js";
import settings from "./settings.js";
import { announce, h } from "./ui/dom.js";

const forGuests = {
  "sign-up": signUp,
  "sign-in-by-code": settings.codeSignIn && signInByCode,
  forgot,
};
const forMembers = {
  profile,
  phone: changePhone,
  email: changeEmail,
  password: changePassword,
  devices,
  delete: deleteAccount,
};

const main = document.getElementById("screen");
const languageButton = document.getElementById("language");
const otherLanguage = () => (language() === "ar" ? "en" : "ar");
let latest = 0;

function choose() {
  const name = location.hash.slice(1);
  if (name === "code" && pending()) return enterCode;
  if (name === "new-password" && pending()) return pending().code ? newPassword : enterCode;

  const screens = isSignedIn() ? forMembers : { ...forGuests, deleted: deletedScreen() };
  if (Object.hasOwn(screens, name) && screens[name]) return screens[name];
  // A guest keeps a member's address, so that signing in leads on to it.
  if (name && !Object.hasOwn(forMembers, name)) history.replaceState(null, "", location.pathname + location.search);
  if (!isSignedIn()) return signIn;
  return isDeletionPage ? deleteAccount : account;
}

// Draws the screen, and reports whether it is still the one wanted.
async function draw() {
  const turn = ++latest;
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

onNavigate(show);
show();
