const ONE_WORD_LANGUAGES = `
  abap abc agda arduino assembly bash basic bnf c c# c++ clojure coffeescript coq css dart dhall diff docker
  ebnf elixir elm erlang f# flow fortran gherkin glsl go graphql groovy haskell hcl html idris java javascript
  json julia kotlin latex less lisp livescript lua makefile markdown markup matlab mathematica mermaid nix
  objective-c ocaml pascal perl php powershell prolog protobuf purescript python r racket reason ruby rust
  sass scala scheme scss shell smalltalk solidity sql swift toml typescript vb.net verilog vhdl webassembly
  xml yaml java/c/c++/c#`;

/** Notion's names, each with the others that GitHub knows the language by. */
const OTHER_NAMES = {
  "ascii art": "",
  assembly: "asm nasm",
  "c#": "cs csharp",
  "c++": "cc cpp cxx hpp",
  clojure: "clj cljs",
  coffeescript: "coffee",
  diff: "patch udiff",
  docker: "containerfile dockerfile",
  elixir: "ex exs",
  erlang: "erl",
  "f#": "fs fsharp",
  gherkin: "cucumber",
  go: "golang",
  graphql: "gql",
  groovy: "gradle",
  haskell: "hs",
  hcl: "terraform tf",
  html: "htm svelte vue xhtml",
  javascript: "cjs js jsx mjs node",
  json: "geojson json5 jsonc jsonl",
  julia: "jl",
  kotlin: "kt kts",
  latex: "math tex",
  lisp: "elisp emacs-lisp",
  "llvm ir": "llvm",
  makefile: "make mk",
  markdown: "md mdx",
  mathematica: "wolfram",
  matlab: "octave",
  "notion formula": "",
  "objective-c": "obj-c objc objectivec",
  pascal: "delphi",
  perl: "pl",
  "plain text": "",
  powershell: "posh ps1 pwsh",
  protobuf: "proto",
  python: "py py3 pycon python3",
  ruby: "rb",
  rust: "rs",
  shell: "console fish ksh sh sh-session shell-script shell-session shellsession zsh",
  solidity: "sol",
  sql: "mysql plpgsql plsql postgres postgresql psql sqlite tsql",
  typescript: "cts mts ts tsx",
  "vb.net": "vbnet",
  "visual basic": "vb vba",
  webassembly: "wasm wat",
  xml: "plist rss svg xsd xslt",
  yaml: "yml",
};

const wordsIn = (text: string): string[] => text.match(/\S+/g) ?? [];

const LANGUAGES = new Map([
  ...wordsIn(ONE_WORD_LANGUAGES).map((name) => [name, name] as const),
  ...Object.entries(OTHER_NAMES).flatMap(([name, others]) =>
    [name, ...wordsIn(others)].map((other) => [other, name] as const),
  ),
]);

/** Notion refuses a code block in a language that it does not list. A fence may have more after the name. */
export function codeLanguage(typed = ""): string {
  const whole = typed.trim().toLowerCase();
  const [first = ""] = /[\w#+.-]+/.exec(whole) ?? [];
  return LANGUAGES.get(whole) ?? LANGUAGES.get(first.replace(/^\./, "")) ?? "plain text";
}
