const path = require("node:path");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");
const { isSpec } = require("./detect");

const LANGUAGE = "asmdsl";
const FIRST_LINES = new vscode.Range(0, 0, 2000, 0);

let client;
// A file is claimed once, so that a language chosen by hand afterwards stays.
const claimed = new Set();

function start() {
  if (client) return;
  const given = vscode.workspace.getConfiguration(LANGUAGE).get("path");
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? "";
  const command = /[\\/]/.test(given) ? path.resolve(folder, given) : given;
  const options = { documentSelector: [{ language: LANGUAGE }] };
  client = new LanguageClient(LANGUAGE, LANGUAGE, { command, args: ["lsp"] }, options);
  client.start().catch(() => {
    vscode.window.showErrorMessage(`Cannot run ${command}. Install asmdsl, or set asmdsl.path.`);
  });
}

function consider(document) {
  if (document.languageId === LANGUAGE) return start();
  const uri = document.uri.toString();
  if (claimed.has(uri) || !/\.asm$/i.test(document.fileName)) return;
  const setting = vscode.workspace.getConfiguration(LANGUAGE, document.uri).get("detect");
  if (isSpec(document.fileName, document.getText(FIRST_LINES), setting)) {
    claimed.add(uri);
    vscode.languages.setTextDocumentLanguage(document, LANGUAGE);
  }
}

function forget(document) {
  // A change of language closes the document too, but leaves it open in the workspace.
  if (document.isClosed) claimed.delete(document.uri.toString());
}

async function stop() {
  const running = client;
  client = undefined;
  if (running?.isRunning()) await running.stop();
}

exports.activate = (context) => {
  const considerAll = () => vscode.workspace.textDocuments.forEach(consider);
  context.subscriptions.push(
    vscode.workspace.onDidOpenTextDocument(consider),
    vscode.workspace.onDidChangeTextDocument((event) => consider(event.document)),
    vscode.workspace.onDidCloseTextDocument(forget),
    vscode.workspace.onDidChangeConfiguration(async (event) => {
      if (event.affectsConfiguration(`${LANGUAGE}.path`)) await stop();
      if (event.affectsConfiguration(LANGUAGE)) considerAll();
    }),
  );
  considerAll();
};

exports.deactivate = stop;
