// Counts what a JSON text holds without making any of it, so that too much is refused quickly.
import { limitError } from '../errors.js';
import { MAX_JSON_CONTAINERS, MAX_JSON_VALUES } from '../limits.js';
import { endOfComment, endOfString } from './spans.js';

const [SPACE, QUOTE, COMMA, SLASH] = [32, 34, 44, 47];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [91, 93, 123, 125];

export class Census {
  private values = 1;
  private containers = 0;
  /** After an opening bracket or a comma, all but a closing bracket begins an item. */
  private awaitsItem = false;

  /** `name` is what an error calls the file. */
  constructor(private readonly name: string) {}

  /** Takes the next part of the text, which must not end inside a string or a comment. */
  add(text: string): void {
    for (let at = 0; at < text.length && this.values <= MAX_JSON_VALUES; at++) {
      const code = text.charCodeAt(at);
      if (code <= SPACE) continue;
      if (code === SLASH) {
        at = Math.max(at, Math.min(endOfComment(text, at), text.length) - 1);
        continue;
      }
      if (this.awaitsItem && code !== CLOSE_ARRAY && code !== CLOSE_OBJECT) this.values++;
      const opens = code === OPEN_ARRAY || code === OPEN_OBJECT;
      if (opens) this.containers++;
      else if (code === QUOTE) at = endOfString(text, at);
      this.awaitsItem = opens || code === COMMA;
    }
    if (this.values > MAX_JSON_VALUES) this.refuse(MAX_JSON_VALUES, 'values');
    if (this.containers > MAX_JSON_CONTAINERS)
      this.refuse(MAX_JSON_CONTAINERS, 'arrays and objects');
  }

  private refuse(most: number, what: string): never {
    throw limitError(this.name, `the file has more than the limit of ${most} ${what}`);
  }
}
