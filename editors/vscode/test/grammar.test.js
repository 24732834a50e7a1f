const assert = require("node:assert");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");
const { isSpec } = require("../detect");

const EXAMPLES = path.join(__dirname, "../../../examples");
const specs = fs.readdirSync(EXAMPLES).filter((name) => name.endsWith(".asm"));
const files = [path.join(__dirname, "keywords.asm"), ...specs.map((n) => path.join(EXAMPLES, n))];
// By line, the words that asmdsl's own parser takes for keywords.
const PARSER = `
import json, pathlib, sys
from asmdsl.editing.spec_text import SpecText
spec = SpecText(pathlib.Path(sys.argv[1]).read_text("utf-8"))
print(json.dumps([[w.value for w in spec.words(n) if w.kind == "keyword"] for n in range(len(spec.lines))]))`;

async function loadGrammar() {
  await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const file = path.join(__dirname, "../asmdsl.tmLanguage.json");
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => textmate.parseRawGrammar(fs.readFileSync(file, "utf8"), file),
  });
  return registry.loadGrammar("source.asmdsl");
}

function scoped(grammar, line, scope) {
  const { tokens } = grammar.tokenizeLine(line, textmate.INITIAL);
  const found = tokens.filter((token) => scope.test(token.scopes.at(-1)));
  return found.map((token) => line.slice(token.startIndex, token.endIndex));
}

test("the grammar and the parser agree on what is a keyword", async () => {
  const grammar = await loadGrammar();
  for (const file of files) {
    const expected = JSON.parse(execFileSync("python", ["-c", PARSER, file]));
    fs.readFileSync(file, "utf8").split(/\r?\n/).forEach((line, number) => {
      const found = scoped(grammar, line, /^keyword\.(control|other)/);
      assert.deepEqual(found.map((word) => word.toLowerCase()), expected[number], line);
    });
  }
  const line = 'part 덮개 "a # b" time 4,8 min insert -z # c';
  assert.deepEqual(scoped(grammar, line, /^(entity|string|constant|storage|comment)/), [
    "덮개", '"a # b"', "4,8", "min", "-z", "# c",
  ]);
});

test("assembler is left alone", () => {
  const assembler = "section .text\npart:\n  mov ax, 1 ; time 3\ntask equ 4\n";
  for (const file of files) assert.ok(isSpec(file, fs.readFileSync(file, "utf8"), "content"));
  assert.ok(!isSpec("boot.asm", assembler, "content"));
  assert.ok(isSpec("new.asm", "", "always"));
  assert.ok(!isSpec("a.asm", "part a time 1", "never"));
  assert.ok(!isSpec("notes.txt", "part a time 1", "always"));
});
