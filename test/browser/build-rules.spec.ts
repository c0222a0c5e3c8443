import type { BuildKind, BuildProfile, Template } from '@libs/domain/build-times/build-profile';
import { ninjaProfileOf } from '@libs/reports/builds/ninja-profile';
import { buildAt } from '../../apps/cli/serve/demo-builds';
import { movesOf } from '../../apps/web/builds/moves';
import { idleStretchesOf } from '../../apps/web/builds/step-boxes';

describe('what moved between two builds', () => {
  const { clang } = buildAt(0).build_profile;
  const template = (name: string, ms: number, count = 1): Template => ({ name, us: ms * 1000, self_us: 0, count });
  const profile = (kind: BuildKind, templates: Template[]): BuildProfile => ({
    format: 1,
    kind,
    clang: { ...clang!, templates },
  });
  const changes = (base: BuildProfile, head: BuildProfile) =>
    movesOf(base, head, 'templates').map(({ name, changeUs }) => [name, changeUs / 1000]);

  it('has the largest change first, with what came and went', () => {
    const base = profile('clean', [template('gone', 30), template('same', 20), template('rose', 10)]);
    const head = profile('clean', [template('rose', 50), template('same', 20), template('new', 5)]);
    expect(changes(base, head)).toEqual([
      ['rose', 40],
      ['gone', -30],
      ['new', 5],
    ]);
  });

  it('does not take a template that only entered a cut list for a new one', () => {
    const full = Array.from({ length: 100 }, (_, at) => template(`t${at}`, 200 - at));
    const head = profile('clean', [...full.slice(0, 99), template('next', 103)]);
    expect(changes(profile('clean', full), head)).toEqual([['next', 2]]);
  });

  it('goes by one occurrence, and only by what both did, where a build is incremental', () => {
    const base = profile('clean', [template('a', 100, 10), template('other', 50)]);
    expect(changes(base, profile('incremental', [template('a', 30, 2)]))).toEqual([['a', 5]]);
  });
});

describe("a timeline's idle stretches", () => {
  const times = [
    [0, 10],
    [10, 20],
    [10, 5],
    [10, 15],
    [32, 8],
  ] as const;
  const ninja = ninjaProfileOf([times.map(([start_ms, ms]) => ({ name: 'step', start_ms, ms }))]);

  it('are where half of the lanes or more stood empty', () => {
    expect(idleStretchesOf(ninja)).toEqual([
      [0, 10],
      [25, 40],
    ]);
  });

  it('are unknown where steps are missing', () => {
    expect(idleStretchesOf({ ...ninja, timeline: ninja.timeline.slice(1) })).toEqual([]);
  });
});
