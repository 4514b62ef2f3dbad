// Just enough of the syntax of JVM languages to tint comments, strings and keywords.

const KEYWORDS = `abstract assert boolean break byte case catch char class continue def default do
  double else enum extends false final finally float for fun if implements import instanceof int
  interface long new null object override package private protected public record return short
  static super switch synchronized this throw throws transient true try val var void volatile when
  while yield`.split(/\s+/);

const TOKEN = new RegExp(
  [
    String.raw`(?<comment>//.*|/\*.*?(?:\*/|(?<open>$)))`,
    String.raw`(?<string>"(?:\\.|[^"\\])*"|'(?:\\.[^']*|[^'\\])')`,
    String.raw`(?<keyword>\b(?:${KEYWORDS.join("|")})\b)`,
  ].join("|"),
  "g",
);

/** Longer lines are generated, and not worth the time. */
const MAX_TINTED_LENGTH = 500;

/** @typedef {{text: string, kind?: string}} Token */

/**
 * @param {string} line
 * @param {boolean} inComment whether a comment is open at its start
 * @returns {{tokens: Token[], inComment: boolean}}
 */
function tokenizeLine(line, inComment) {
  if (line.length > MAX_TINTED_LENGTH || (inComment && !line.includes("*/"))) {
    const tokens = [{ text: line, kind: inComment ? "comment" : undefined }];
    return { tokens, inComment: inComment && !line.includes("*/") };
  }
  let done = inComment ? line.indexOf("*/") + 2 : 0;
  let open = false;
  /** @type {Token[]} */
  const tokens = [{ text: line.slice(0, done), kind: "comment" }];
  TOKEN.lastIndex = done;
  for (const match of line.matchAll(TOKEN)) {
    const kind = ["comment", "string", "keyword"].find((name) => match.groups?.[name]);
    tokens.push({ text: line.slice(done, match.index) }, { text: match[0], kind });
    done = match.index + match[0].length;
    open = match.groups?.open !== undefined;
  }
  tokens.push({ text: line.slice(done) });
  return { tokens: tokens.filter((token) => token.text), inComment: open };
}

/**
 * @param {string[]} lines
 * @returns {Token[][]}
 */
function tokenize(lines) {
  // A stretch of a file may start inside a comment.
  let inComment = /^\s*\*(\s|\/|$)/.test(lines[0]);
  return lines.map((line) => {
    const result = tokenizeLine(line, inComment);
    inComment = result.inComment;
    return result.tokens;
  });
}
