// Bundles src/ into a few files, because loading a hundred small modules costs more than checking a small capture.
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const outdir = process.argv[2] ?? 'dist';
const workers = readdirSync('src', { recursive: true }).filter((file) => file.endsWith('.worker.ts'));

rmSync(outdir, { recursive: true, force: true });
await build({
  entryPoints: {
    index: 'src/index.ts',
    cli: 'src/cli/main.ts',
    artifacts: 'src/spec/artifacts.ts',
    ...Object.fromEntries(workers.map((file) => [basename(file, '.ts'), `src/${file}`])),
  },
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  logLevel: 'warning',
});

const artifacts = await import(pathToFileURL(resolve(outdir, 'artifacts.js')));
writeFileSync(join(outdir, artifacts.PARSED_SPECS_FILE), await artifacts.parsedSpecsText());
writeFileSync('specs/spec.schema.json', artifacts.jsonSchemaText());
rmSync(join(outdir, 'artifacts.js'));
