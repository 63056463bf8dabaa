// Follows the keys of TOML that is half typed, which a parser would refuse.

const TOKEN = /#.*|"""[^]*?(?:"""|$)|'''[^]*?(?:'''|$)|"(?:\\.|[^"\\\n])*"?|'[^'\n]*'?|[\p{L}\p{N}_-]+|\n|\S/gu;
const isWord = (token) => /^["'\p{L}\p{N}_-]/u.test(token);
const unquoted = (token) => token.replace(/^["']|["']$/g, "");

/**
 * `paths` has the full path of every key and header. The rest says where the text ends: in a "header", "key",
 * "value" or "comment", under which `path`, and in which unfinished `word`, with its opening `quote`.
 */
export function scan(text) {
  const paths = [];
  let open = [{ path: [] }];
  let mode = "key";
  let keys = [];
  const here = () => (mode === "header" ? keys : [...open.at(-1).path, ...keys]);
  const nextEntry = () => ([mode, keys] = [open.at(-1).list ? "value" : "key", []]);

  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (index + token.length === text.length) {
      if (token[0] === "#") return { paths, mode: "comment" };
      const quote = token.match(/^(?:"""|'''|["'])?/)[0];
      if (quote && token.length >= 2 * quote.length && token.endsWith(quote)) return { paths, mode: "comment" };
      if (isWord(token)) return { paths, mode, path: here(), quote, word: token.slice(quote.length) };
    }
    if (token === "[" && mode !== "value") {
      [mode, keys, open] = ["header", [], [{ path: [] }]];
    } else if (token === "]" && mode === "header") {
      paths.push(keys);
      open = [{ path: keys }];
      nextEntry();
    } else if (token === "=" && mode === "key") {
      paths.push(here());
      mode = "value";
    } else if (token === "{" || token === "[") {
      open.push({ path: here(), list: token === "[" });
      nextEntry();
    } else if ((token === "}" || token === "]") && open.length > 1) {
      open.pop();
      [mode, keys] = ["value", []];
    } else if (token === "," || token === "\n") {
      nextEntry();
    } else if (mode !== "value" && isWord(token)) {
      keys.push(unquoted(token));
    }
  }
  return { paths, mode, path: here(), quote: "", word: "" };
}
