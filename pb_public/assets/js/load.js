// Fetches the screens that the first one does not need.
import { Failure } from "./api.js";
import { t } from "./language.js";

export async function later() {
  try {
    return await import("./later.js");
  } catch {
    throw new Failure("script_lost", t("offline"));
  }
}

// Puts them in the browser's cache at the first touch. An import would do, but a
// browser may remember one that failed. Only the bundled page names its file.
export function loadAhead() {
  const address = document.querySelector('meta[name="miftah-later"]')?.content;
  const touched = new AbortController();
  function load() {
    touched.abort();
    fetch(address).then((response) => response.blob()).catch(() => {});
  }
  if (address) for (const type of ["pointerdown", "keydown", "input"]) addEventListener(type, load, { signal: touched.signal });
}
