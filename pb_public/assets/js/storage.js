// Values that outlive a reload. Where the browser forbids storage, they last as long as the page.
function slot(area, name) {
  const key = `miftah.${name}`;
  let inMemory = null;
  let stored = true;
  return {
    get() {
      try {
        return stored ? JSON.parse(window[area].getItem(key)) : inMemory;
      } catch {
        return inMemory;
      }
    },
    set(value) {
      inMemory = value;
      try {
        if (value === null) window[area].removeItem(key);
        else window[area].setItem(key, JSON.stringify(value));
      } catch {
        stored = false;
      }
    },
  };
}

export const forThisTab = (name) => slot("sessionStorage", name);
export const forThisBrowser = (name) => slot("localStorage", name);
