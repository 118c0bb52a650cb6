// Makes Node behave as its docs say that it does in a Windows console: what `fs` writes is shown in
// a code page, and the standard streams write correctly but later.

const { Buffer } = require("node:buffer");
const fs = require("node:fs");
const process = require("node:process");
const tty = require("node:tty");

const { writeSync } = fs;
Object.defineProperty(process, "platform", { value: "win32" });
tty.isatty = (descriptor) => descriptor > 0;
fs.writeSync = (descriptor, bytes) => {
  writeSync(descriptor, Buffer.from(bytes).toString("latin1"));
  return bytes.length;
};
for (const [name, descriptor] of [["stdout", 1], ["stderr", 2]]) {
  const write = (bytes, onWritten) =>
    setTimeout(() => {
      writeSync(descriptor, bytes);
      onWritten();
    }, 20);
  Object.defineProperty(process, name, { value: { write } });
}
