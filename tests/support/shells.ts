/** The ways of writing one argument: a name, the shell, and the function. */

const forC = (text) => text.replace(/(\\*)"/g, '$1$1\\"').replace(/\\+$/, "$&$&");

export const QUOTINGS = [
  ["single quotes", "posix", (text) => `'${text.replaceAll("'", "'\\''")}'`],
  ["double quotes", "posix", (text) => `"${text.replace(/["\\$`]/g, "\\$&")}"`],
  ["$'...'", "posix", (text) => `$'${text.replace(/['\\]/g, "\\$&")}'`],
  [
    "Chrome's Copy as cURL (cmd)",
    "cmd",
    (text) => `^"${forC(text).replace(/[^\w\s:=+~'/.,?;()*`-]/g, "^$&")}^"`,
  ],
  ["PowerShell's single quotes", "powershell", (text) => `'${text.replaceAll("'", "''")}'`],
  ["PowerShell's backticks", "powershell", (text) => `"${text.replace(/["`$]/g, "`$&")}"`],
  [
    "PowerShell's doubled quotes",
    "powershell",
    (text) => `"${text.replace(/[`$]/g, "`$&").replaceAll('"', '""')}"`,
  ],
];
