import { hasGoneSilent, silentFrom } from './silence';

const HOUR = 3600;
const DAY = 24 * HOUR;

/** Time 0 is the start of a Monday. */
const every = (seconds: number, until: number): number[] =>
  Array.from({ length: Math.floor(until / seconds) + 1 }, (_, at) => at * seconds);
const isWeekday = (time: number): boolean => time % (7 * DAY) < 5 * DAY;
const isOfficeHour = (time: number): boolean => isWeekday(time) && time % DAY >= 9 * HOUR && time % DAY <= 17 * HOUR;
const hoursOfPatience = (starts: number[]): number => (silentFrom(starts) - Math.max(...starts)) / HOUR;

describe('a job that has gone silent', () => {
  it.each([
    ['every hour', every(HOUR, 29 * HOUR), 3],
    ['every five minutes', every(300, 2 * DAY), 2],
    ['every hour, with one breakdown', every(HOUR, 28 * DAY).filter((time) => time < DAY || time > 4 * DAY), 3],
    ['every hour, in shards', every(HOUR, 2 * DAY).flatMap((time) => [time + 5, time, time + 9]), 3],
    ['every night', every(DAY, 29 * DAY), 60],
    ['in office hours', every(HOUR, 28 * DAY).filter(isOfficeHour), 140],
  ])('is noticed by its rhythm: %s', (_, starts, hours) => {
    expect(hoursOfPatience(starts)).toBe(hours);
  });

  it.each([
    ['a busy team', every(600, 35 * DAY).filter(isOfficeHour)],
    ['a quiet team', every(5 * HOUR, 70 * DAY).filter(isOfficeHour)],
    ['a job for weekday nights', every(DAY, 70 * DAY).filter(isWeekday)],
    ['a weekly job', every(7 * DAY, 140 * DAY)],
  ])('is never %s, however few of its runs are known', (_, starts) => {
    for (const known of [5, 30, 1000]) {
      const isLate = (start: number, at: number): boolean =>
        hasGoneSilent(starts.slice(Math.max(0, at - known), at), start);
      expect(starts.filter(isLate)).toEqual([]);
    }
  });

  it('is not one that has hardly run', () => {
    expect(hasGoneSilent([], 100 * DAY)).toBe(false);
    expect(hasGoneSilent(every(HOUR, 3 * HOUR), 100 * DAY)).toBe(false);
    expect(hasGoneSilent(every(HOUR, 4 * HOUR), 100 * DAY)).toBe(true);
  });
});
