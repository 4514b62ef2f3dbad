const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const settings = workspace.getConfiguration("moat");
  const command = settings.get("command");
  // On Windows the launcher is a batch file, which only a shell can start.
  const shell = process.platform === "win32";
  client = new LanguageClient(
    "moat",
    "Moat",
    { command: shell ? `"${command}"` : command, args: ["lsp"], options: { shell } },
    {
      documentSelector: [{ scheme: "file", pattern: "**/*.{java,kt,scala}" }],
      initializationOptions: settings.get("options"),
    },
  );
  return client.start();
};

exports.deactivate = () => client?.stop();
