// Names a device as its owner would.
import { t } from "./language.js";

// In each list the first that fits wins, since user agents name their rivals too.
const BROWSERS = { Edge: /Edg\w*\//, Opera: /OPR\//, "Samsung Internet": /SamsungBrowser/, Firefox: /Firefox|FxiOS/, Chrome: /Chrome|CriOS/, Safari: /Safari/ };
const SYSTEMS = { iPhone: /iPhone/, iPad: /iPad/, Android: /Android/, Windows: /Windows/, Mac: /Macintosh/, ChromeOS: /CrOS/, Linux: /Linux/ };
const APPS = { android: "Android", ios: "iOS", huawei: "Huawei" };

export function describeDevice({ type, agent }) {
  if (APPS[type]) return { name: t("appOn", { system: APPS[type] }), icon: "phone" };
  const [browser, system] = [BROWSERS, SYSTEMS].map((known) => Object.keys(known).find((name) => known[name].test(agent)));
  return {
    name: browser && system ? t("browserOn", { browser, system }) : agent?.slice(0, 60) || t("unknownDevice"),
    icon: /Mobile|Android/.test(agent) ? "phone" : "computer",
  };
}
