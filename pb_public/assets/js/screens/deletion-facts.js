// What deleting an account does, which is said before the sign-in and after.
import { days, t } from "../language.js";
import settings from "../settings.js";
import { facts } from "../ui/card.js";

export const retention = () => (settings.purgeDays ? t("factErased", { period: days(settings.purgeDays) }) : t("factKept"));

export const deletionFacts = () => facts({ leave: t("factSignedOut"), phone: t("factFreed"), bin: retention() });
