#!/usr/bin/env node
// Compiling the command takes longer than checking a small capture, so the build stores V8's bytecode for it.
// Any other Node finds no such file, and compiles as usual.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const filename = join(__dirname, '..', 'dist', 'cli.cjs');
const bytecodeFile = `${filename}.${process.version}-${process.platform}-${process.arch}.bytecode`;
const script = new Script(`(function (require, __filename) {${readFileSync(filename, 'utf8')}\n})`, {
  filename,
  cachedData: existsSync(bytecodeFile) ? readFileSync(bytecodeFile) : undefined,
});
script.runInThisContext()(require, filename);

module.exports = { script, bytecodeFile };
