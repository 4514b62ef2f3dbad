// "Link to this site", which copies the address of all that is shown.

const COPIED_MS = 2000;

/**
 * A page that is served in a sandbox or without TLS gets no clipboard, so the reader copies.
 * @param {HTMLElement} link
 * @param {string} address
 */
function offerToCopy(link, address) {
  const field = html("input", {
    class: "address",
    readonly: true,
    value: address,
    "aria-label": "Copy this link",
    blur: () => queueMicrotask(() => field.replaceWith(link)),
  });
  link.replaceWith(field);
  field.focus();
  field.select();
}

/** @param {Site} site */
function siteLink(site) {
  const label = "Link to this site";
  const link = html("button", { id: "copy-link", class: "link", "aria-live": "polite" }, label);
  link.addEventListener("click", async () => {
    amend({ site: siteName(site), pane: "" });
    writeAddress();
    try {
      await navigator.clipboard.writeText(location.href);
      link.textContent = "Link copied";
      setTimeout(() => (link.textContent = label), COPIED_MS);
    } catch {
      offerToCopy(link, location.href);
    }
  });
  return link;
}
