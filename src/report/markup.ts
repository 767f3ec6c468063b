/** HTML and XML from templates, in which every value is escaped unless it is markup already. */
import { plain } from './plain.js';

export class Markup {
  constructor(readonly source: string) {}
}

/** False, null and undefined leave nothing, so a part can be made conditional with `&&`. */
export type Content = Markup | string | number | false | null | undefined | Content[];

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(sourceOf).join('');
  if (content === false || content === null || content === undefined) return '';
  return plain(String(content)).replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

export function markup(template: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(template.map((literal, index) => literal + sourceOf(values[index])).join(''));
}
