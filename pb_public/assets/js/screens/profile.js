// The name and the photo.
import { t } from "../language.js";
import { go } from "../navigation.js";
import { shrink } from "../photo.js";
import { asUser, currentUser, withProfile } from "../session.js";
import { avatar, card } from "../ui/card.js";
import { announce, button, h } from "../ui/dom.js";
import { nameField } from "../ui/field.js";
import { attempt, form } from "../ui/form.js";

export async function profile() {
  const user = await currentUser();
  const name = nameField({ label: t("name"), missing: t("nameMissing"), value: user.full_name });

  async function onSubmit() {
    await withProfile("PUT", "profile", { full_name: name.value() });
    go("", t("saved"));
  }
  return card({ title: t("editProfile"), back: "" }, photoPicker(user), form({ submit: t("save"), onSubmit }, name));
}

function photoPicker(user) {
  const error = h("p", { id: "photo-error", class: "error", role: "alert" });
  const input = h("input", { type: "file", accept: "image/jpeg,image/png,image/webp,image/gif", hidden: true, onchange });
  const control = button({ class: "button quiet compact", "aria-describedby": error.id, onclick: () => input.click() }, t("choosePhoto"));
  const holder = h("div", { class: "person" }, avatar(user), control, input);

  function onchange() {
    const [file] = input.files;
    input.value = ""; // so that the same file can be tried again
    if (file) attempt(control, error, () => upload(file));
  }

  async function upload(file) {
    const body = new FormData();
    body.append("file", await shrink(file), "photo");
    const { id } = await asUser("POST", "media", body);
    holder.firstChild.replaceWith(avatar(await withProfile("PUT", "profile", { avatar: id })));
    announce(t("photoSaved"));
  }
  return h("div", { class: "stack tight" }, holder, error);
}
