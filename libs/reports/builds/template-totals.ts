import type { Template } from '@libs/domain/build-times/build-profile';
import type { NestedSpan } from './read-trace';
import { ownCopy } from './trace-events';

/** Each outermost <…> becomes <$>. In an operator's name, brackets need not pair up. */
export function templateSetOf(name: string): string {
  if (name.includes('operator')) return name;
  let [set, depth, kept] = ['', 0, 0];
  for (let at = name.indexOf('<'); at >= 0 && at < name.length; at++) {
    const character = name.charCodeAt(at);
    if (character === 0x3c && depth++ === 0) {
      set += name.slice(kept, at);
      kept = at;
    } else if (character === 0x3e && depth > 0 && --depth === 0) {
      set += '<$>';
      kept = at + 1;
    }
  }
  return set + name.slice(kept);
}

/** What an entry takes beside its name. */
const ENTRY_BYTES = 150;

/** Sums by name, in bounded memory. A large build has gigabytes of names, nearly all of them cheap and seen once. */
class NameTotals<Entry extends Template> {
  readonly byName = new Map<string, Entry>();
  /** No sum is short by more than this. */
  shortByUs = 0;
  private bytes = 0;

  constructor(
    private readonly newEntry: (name: string) => Entry,
    private readonly mostBytes: number,
  ) {}

  entryOf(name: string): Entry {
    let entry = this.byName.get(name);
    if (!entry) {
      entry = this.newEntry(ownCopy(name));
      this.byName.set(entry.name, entry);
      this.bytes += name.length + ENTRY_BYTES;
    }
    return entry;
  }

  forgetQuickestIfFull(): void {
    if (this.bytes <= this.mostBytes) return;
    let lostUs = 0;
    for (const { name, us } of [...this.byName.values()].sort((a, b) => a.us - b.us)) {
      if (this.bytes <= this.mostBytes / 2) break;
      this.byName.delete(name);
      this.bytes -= name.length + ENTRY_BYTES;
      lostUs = us;
    }
    this.shortByUs += lostUs;
  }

  merge(others: readonly Template[]): void {
    for (const { name, us, self_us, count } of others) {
      const entry = this.entryOf(name);
      entry.us += us;
      entry.self_us += self_us;
      entry.count += count;
    }
  }

  list(): Template[] {
    return Array.from(this.byName.values(), ({ name, us, self_us, count }) => ({ name, us, self_us, count }));
  }
}

export interface TemplateData {
  templates: Template[];
  sets: Template[];
  shortByUs: number;
}

export class TemplateTotals {
  private readonly templates: NameTotals<Template & { set: string }>;
  private readonly sets: NameTotals<Template & { openIn: number }>;

  constructor(mostBytes: number = 16_000_000) {
    const empty = { us: 0, self_us: 0, count: 0 };
    this.templates = new NameTotals((name) => ({ name, ...empty, set: '' }), mostBytes);
    this.sets = new NameTotals((name) => ({ name, ...empty, openIn: 0 }), mostBytes / 2);
  }

  add(instantiations: readonly NestedSpan[]): void {
    const open: { at: number; set: { openIn: number } }[] = [];
    instantiations.forEach(({ name, us, selfUs, parent }, at) => {
      while (open.length > 0 && open.at(-1)!.at !== parent) open.pop()!.set.openIn--;
      const template = this.templates.entryOf(name);
      template.us += us;
      template.self_us += selfUs;
      template.count++;
      const set = this.sets.entryOf((template.set ||= templateSetOf(template.name)));
      set.self_us += selfUs;
      // A recursive template would count its time once for each level.
      if (set.openIn++ === 0) {
        set.us += us;
        set.count++;
      }
      open.push({ at, set });
    });
    for (const { set } of open) set.openIn--;
    this.templates.forgetQuickestIfFull();
    this.sets.forgetQuickestIfFull();
  }

  merge({ templates, sets, shortByUs }: TemplateData): void {
    this.templates.merge(templates);
    this.sets.merge(sets);
    this.templates.shortByUs += shortByUs;
  }

  data(): TemplateData {
    const shortByUs = Math.max(this.templates.shortByUs, this.sets.shortByUs);
    return { templates: this.templates.list(), sets: this.sets.list(), shortByUs };
  }
}
