/** Reports each released entry that is gone, and compares the others. New entries break nothing. */
export function entryBreaks(released = {}, current = {}, placeOf, compare) {
  return Object.entries(released).flatMap(([key, before]) =>
    current[key] === undefined ? `${placeOf(key)} is gone` : [...compare(before, current[key], placeOf(key))],
  );
}
