// The cards and tables that the overview is made of.

const FIRST_ROWS = 15;

/**
 * @param {string} id
 * @param {string} title
 * @param {string} note
 * @param {...(Child | Child[])} content
 */
function card(id, title, note, ...content) {
  return html(
    "section",
    { id, class: "card", tabindex: -1 },
    html("div", { class: "heading" }, html("h2", {}, title), html("span", {}, note)),
    ...content,
  );
}

/**
 * A link to a card of the overview.
 * @param {string} id
 * @param {string} label
 */
function cardLink(id, label) {
  const click = () => {
    go({ view: "overview" });
    byId(id).scrollIntoView();
    byId(id).focus();
  };
  return html("button", { class: "link", click }, label);
}

/**
 * @param {Child} content
 * @param {string} [kind]
 */
function cell(content, kind) {
  return html("td", { class: kind }, content);
}

/**
 * A table that shows its first rows, and the rest on request.
 * @template T
 * @param {[title: string, kind?: string][]} columns
 * @param {T[]} items
 * @param {(item: T) => Child[]} cellsOf
 */
function table(columns, items, cellsOf) {
  /** @param {T} item */
  const rowOf = (item) => html("tr", {}, cellsOf(item));
  const titles = columns.map(([title, kind]) => html("th", { class: kind }, title));
  const body = html("tbody", {}, items.slice(0, FIRST_ROWS).map(rowOf));
  const more = html("button", { class: "link more" }, `Show all ${grouped(items.length)}`);
  more.addEventListener("click", () => {
    fill(body, items.map(rowOf));
    body.rows[FIRST_ROWS].querySelector(/** @type {"a"} */ ("a, summary"))?.focus();
    more.remove();
  });
  return [
    html("table", {}, html("thead", {}, html("tr", {}, titles)), body),
    items.length > FIRST_ROWS && more,
  ];
}
