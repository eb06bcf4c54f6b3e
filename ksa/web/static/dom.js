// These helpers find the page's parts, and fill them without losing the keyboard's place.

export const part = (root, name) => root.querySelector(`[data-part="${name}"]`);
export const region = (root, name) => root.querySelector(`[data-region="${name}"]`);

export function keepingTheFocus(element, change) {
  const key = element.contains(document.activeElement) && document.activeElement.dataset.key;
  change();
  if (key) element.querySelector(`[data-key="${key}"]`)?.focus({ preventScroll: true });
}

// The HTML is always the server's, whose templates have escaped the user's text.
export function fill(element, html) {
  keepingTheFocus(element, () => (element.innerHTML = html.trim()));
}

export function showAlert(message) {
  const alert = document.getElementById("alert");
  alert.hidden = !message;
  alert.textContent = message ? `${message[0].toUpperCase()}${message.slice(1)}.` : "";
}

// Calls `action` with the nearest element that matches, for events anywhere below `root`.
export function on(root, type, selector, action) {
  root.addEventListener(type, async (event) => {
    const element = event.target.closest(selector);
    try {
      if (element) await action(element, event);
    } catch (error) {
      showAlert(error.message);
    }
  });
}

export function save(blob, name) {
  const link = Object.assign(document.createElement("a"), { download: name });
  link.href = URL.createObjectURL(blob);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
