/** Ticks beside many deadlines, of which half have passed. */
import { typedTerm, XSD } from '#rdf';
import type { Triple } from '../measurement.js';
import { dateTime, sparql, term, time, times, type Shape } from './shape.js';

const DAY = 86_400;
const THIRTY_DAYS = `"P30D"^^xsd:duration`;

/** Seconds from the start, on both sides of the minutes in which the ticks fall. */
const offset = (index: number): number => (index % 2 === 0 ? 1000 + index : -1000 - index);

const due = (index: number): Triple[] => [[term('order', index), term('due'), dateTime(offset(index))]];
const placed = (index: number): Triple[] => [
  [term('order', index), term('placed'), dateTime(offset(index) - 30 * DAY)],
];

function quietTick(name: string, rules: string, order: (index: number) => Triple[], syntax?: 'n3'): Shape {
  return {
    name,
    size: 1000,
    syntax,
    rules: () => rules,
    data: (size) => times(size, order),
    change: (_, step) => ({ clock: time(step + 1) }),
    alters: 0,
  };
}

export const CLOCK_SHAPES: readonly Shape[] = [
  quietTick('a tick, lessThan', '[(?o :due ?due) now(?now) lessThan(?due, ?now) -> (?o a :Late)]', due),
  {
    ...quietTick(
      'a tick at which one falls due',
      '[(?o :due ?due) now(?t) ge(?t, ?due) -> (?o a :Late)]',
      due,
    ),
    data: (size) => times(size, (index) => [[term('order', index), term('due'), dateTime(index + 1)]]),
    alters: 1,
  },
  quietTick(
    'a tick, unpaid after 30 days',
    `[(?o :placed ?at) now(?now) difference(?now, ?at, ?age) greaterThan(?age, ${THIRTY_DAYS}) noValue(?o, :paid)
      -> (?o a :Late)]`,
    placed,
  ),
  quietTick(
    'a tick, each order with its own term',
    '[(?o :placed ?at) (?o :term ?term) sum(?at, ?term, ?due) now(?now) le(?due, ?now) -> (?o a :Late)]',
    (index) => [
      [term('order', index), term('placed'), dateTime(offset(index) - (index % 90) * DAY)],
      [term('order', index), term('term'), typedTerm(`P${index % 90}D`, `${XSD}duration`)],
    ],
  ),
  quietTick(
    'a tick, FILTER with NOW()',
    `[${sparql(`SELECT ?o { ?o :placed ?at FILTER(NOW() - ?at > ${THIRTY_DAYS}) }`)} -> (?o a :Late)]`,
    placed,
  ),
  quietTick(
    'a tick, inside NOT EXISTS',
    `[${sparql('SELECT ?o { ?o :due [] BIND(NOW() AS ?t) FILTER NOT EXISTS { ?o :due ?due FILTER(?due < ?t) } }')}
      -> (?o a :InTime)]`,
    due,
  ),
  quietTick(
    'a tick, under COUNT',
    `[${sparql('SELECT (COUNT(*) AS ?n) { ?o :due ?due FILTER(?due < NOW()) }')} -> (:shop :late ?n)]`,
    due,
  ),
];
