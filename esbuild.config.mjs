// Bundles src/ into a few files, because loading a hundred small modules costs more than checking a small capture.
import { readdirSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';

const outdir = process.argv[2] ?? 'dist';
const workers = readdirSync('src', { recursive: true }).filter((file) => file.endsWith('.worker.ts'));

rmSync(outdir, { recursive: true, force: true });
await build({
  entryPoints: {
    index: 'src/index.ts',
    cli: 'src/cli/main.ts',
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
