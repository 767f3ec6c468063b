/** Ideal waveforms for tests, which share no code with the product. Times are whole picoseconds. */

export const [NS, US, MS] = [1e3, 1e6, 1e9];

export type Level = 0 | 1 | 'x' | 'z';
export type Step = [ps: number, level: Level];

export class Wires {
  readonly steps = new Map<string, Step[]>();
  endPs = 0;

  /** Calls may come in any order. Of two at one time, the later call wins. */
  drive(name: string, ps: number, level: Level | number) {
    if (!this.steps.has(name)) this.steps.set(name, []);
    this.steps.get(name)?.push([Math.round(ps), level as Level]);
    this.endPs = Math.max(this.endPs, Math.round(ps));
    return this;
  }

  pulse(name: string, ps: number, widthPs: number, level: 0 | 1 = 1) {
    return this.drive(name, ps, level).drive(name, ps + widthPs, 1 - level);
  }

  /** A wire's changes in order, from its starting level. */
  changesOf(name: string) {
    const byTime = new Map((this.steps.get(name) ?? []).toSorted((a, b) => a[0] - b[0]));
    return [...byTime].filter(([, level], index, all) => index === 0 || level !== all[index - 1][1]);
  }

  /** A copy with each wire rewritten. Returning undefined drops the wire. */
  rewritten(rewrite: (name: string, changes: Step[]) => [string, Step[]] | undefined) {
    const copy = new Wires();
    copy.endPs = this.endPs;
    for (const name of this.steps.keys()) {
      const wire = rewrite(name, this.changesOf(name));
      if (wire) copy.steps.set(...wire);
    }
    return copy;
  }

  keep(...names: string[]) {
    return this.rewritten((name, changes) => (names.includes(name) ? [name, changes] : undefined));
  }

  renamed(names: Record<string, string>) {
    return this.rewritten((name, changes) => [names[name] ?? name, changes]);
  }

  inverted(wire: string) {
    return this.rewritten((name, changes) => [
      name,
      name === wire ? changes.map(([ps, level]) => [ps, level ? 0 : 1]) : changes,
    ]);
  }

  /** Moves every change of a wire but its starting level. */
  delayed(wire: string, byPs: number) {
    return this.rewritten((name, changes) => [
      name,
      changes.map(([ps, level], index) => [name === wire && index ? ps + byPs : ps, level]),
    ]);
  }

  stuck(wire: string, level: Level) {
    return this.rewritten((name, changes) => [name, name === wire ? [[0, level]] : changes]);
  }

  /** As an analyzer sees it. Sample n is taken at (n + phase) intervals and stamped n intervals. */
  sampled(hertz: number, phase = 0.3) {
    const intervalPs = 1e12 / hertz;
    const stamp = (ps: number) => Math.round(Math.max(0, Math.ceil(ps / intervalPs - phase)) * intervalPs);
    const copy = this.rewritten((name, changes) => [name, changes.map(([ps, level]) => [stamp(ps), level])]);
    copy.endPs = stamp(this.endPs + intervalPs);
    return copy;
  }

  /** Each time at which something changes, with the [wire index, level] pairs that do. */
  private moments() {
    const moments = new Map<number, [number, Level][]>();
    for (const [wire, name] of [...this.steps.keys()].entries()) {
      for (const [ps, level] of this.changesOf(name)) {
        if (!moments.get(ps)?.push([wire, level])) moments.set(ps, [[wire, level]]);
      }
    }
    return [...moments].sort((a, b) => a[0] - b[0]);
  }

  /** A simulator's dump, or with `comment` an analyzer's. Dots in names make scopes. */
  vcd(comment = '') {
    const declarations = [...this.steps.keys()].map((name, wire) => {
      const scopes = name.split('.');
      const variable = `$var wire 1 w${wire} ${scopes.pop()} $end`;
      return [
        ...scopes.map((scope) => `$scope module ${scope} $end`),
        variable,
        ...scopes.map(() => '$upscope $end'),
      ].join('\n');
    });
    const body = this.moments().map(
      ([ps, changes]) => `#${ps}\n${changes.map(([wire, level]) => `${level}w${wire}`).join('\n')}`,
    );
    return [
      `$comment ${comment} $end`,
      '$timescale 1ps $end',
      ...declarations,
      '$enddefinitions $end',
      ...body,
      `#${this.endPs}`,
      '',
    ].join('\n');
  }

  /** Sampled, with the rate stated as sigrok states it. */
  analyzerVcd(hertz: number, phase?: number) {
    return this.sampled(hertz, phase).vcd(`Acquisition with 8/8 channels at ${hertz} Hz`);
  }

  /** Sampled, with a row for each change and no stated rate. */
  analyzerCsv(hertz: number, phase?: number) {
    const sampled = this.sampled(hertz, phase);
    const levels: Level[] = [];
    const row = (ps: number) => `${(ps / 1e12).toFixed(9)},${levels.join(',')}`;
    const rows = sampled.moments().map(([ps, changes]) => {
      for (const [wire, level] of changes) levels[wire] = level;
      return row(ps);
    });
    return [`Time [s],${[...this.steps.keys()].join(',')}`, ...rows, row(sampled.endPs), ''].join('\n');
  }
}
