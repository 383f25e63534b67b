// Adding an authenticator app: its secret, then its first code.
import { asHolder, showRecoveryCodes } from "../factors.js";
import { t } from "../language.js";
import { bytesOf } from "../passkeys.js";
import { onlyInMemory } from "../session.js";
import { card } from "../ui/card.js";
import { appCodeField } from "../ui/code-field.js";
import { h } from "../ui/dom.js";
import { form } from "../ui/form.js";

// The policy allows no data: image, so the picture is drawn.
async function drawn(dataUrl) {
  const picture = await createImageBitmap(new Blob([bytesOf(dataUrl.split(",")[1])]));
  const canvas = h("canvas", { class: "qr", width: picture.width, height: picture.height, role: "img", "aria-label": t("qrCode") });
  canvas.getContext("2d").drawImage(picture, 0, 0);
  return canvas;
}

export async function authenticator() {
  // A phone may drop the page while its owner is in the app. The secret is then gone from here, but its code still works.
  const offer = onlyInMemory.authenticator;
  const code = appCodeField();
  const onSubmit = async () => showRecoveryCodes(await asHolder("POST", "account/totp/confirm", { code: code.value() }), t("twoStepTurnedOn"));

  return card({ title: t("authenticator"), lead: t(offer ? "authenticatorLead" : "authenticatorResumed"), back: "two-step" },
    offer && h("div", { class: "stack" },
      await drawn(offer.qr),
      h("a", { class: "button quiet", href: offer.uri }, t("openInApp")),
      h("div", { class: "stack tight" },
        h("p", { class: "muted small" }, t("orTypeKey")),
        h("p", { class: "secret", dir: "ltr" }, offer.secret.match(/.{1,4}/g).join(" ")))),
    form({ submit: t("turnOnTwoStep"), onSubmit }, code));
}
