// How far two floating-point numbers may differ and still count as equal.

export const relativeTolerance = 1e-6;
export const absoluteTolerance = 1e-9;

export function computeTolerance(value: number): number {
  return Math.max(absoluteTolerance, relativeTolerance * Math.abs(value));
}

/** The most decimal places that a framework can compare without being stricter than `computeTolerance`. */
export function countSafePlaces(value: number): number {
  return Math.floor(-Math.log10(2 * computeTolerance(value)));
}

export function toleranceOfPlaces(places: number): number {
  return 10 ** -places / 2;
}
