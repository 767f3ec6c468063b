import { basename, dirname, resolve } from 'node:path';
import type { Capture } from '../types.js';

function repeatedIn(names: string[]): Set<string> {
  const seen = new Set<string>();
  return new Set(names.filter((name) => seen.has(name) || !seen.add(name)));
}

/** The shortest form of name that tells all the files apart, less the characters that --map gives a meaning. */
export function fileTags(paths: string[]): string[] {
  const stem = (path: string): string => basename(path).replace(/(?<=.)\.\w+(\.gz)?$/i, '');
  const forms = [
    paths.map(stem),
    paths.map((path) => `${basename(dirname(resolve(path)))}_${stem(path)}`),
    paths.map((path) => basename(path).replaceAll('.', '_')),
  ].map((tags) => tags.map((tag) => tag.replace(/[,=!]/g, '_')));
  const distinct = forms.find((tags) => repeatedIn(tags.map((tag) => tag.toLowerCase())).size === 0);
  return distinct ?? forms[0].map((tag, index) => `${tag}_${index + 1}`);
}

/**
 * Each file's channel names in the merged capture. A name that several files use gets the file's tag as a scope
 * (`analog.Channel 0`), or becomes the tag when the file has no other channel.
 */
export function mergedNames(parts: Capture[], tags: string[]): string[][] {
  const clashesIn = (names: string[][]): Set<string> =>
    repeatedIn(names.flatMap((ofFile) => [...new Set(ofFile.map((name) => name.toLowerCase()))]));
  const own = parts.map(({ channels }) => channels.map(({ name }) => name));
  const clashes = clashesIn(own);
  const short = own.map((names, file) =>
    names.map((name) => {
      if (!clashes.has(name.toLowerCase())) return name;
      return names.length === 1 ? tags[file] : `${tags[file]}.${name}`;
    }),
  );
  return clashesIn(short).size === 0 ? short : own.map((names, file) => names.map((name) => `${tags[file]}.${name}`));
}
