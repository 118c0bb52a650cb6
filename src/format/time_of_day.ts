export const DAY = 86_400_000;

/** The milliseconds since midnight of an exchange's `time`. */
export function sinceMidnight(time: string): number {
  const [hours, minutes, seconds] = time.split(":").map(Number);
  return ((hours * 60 + minutes) * 60 + seconds) * 1000;
}

/** The moment with this time of day that is nearest to `near`. */
export function nearestMoment(timeOfDay: number, near: number): number {
  return timeOfDay + Math.round((near - timeOfDay) / DAY) * DAY;
}
