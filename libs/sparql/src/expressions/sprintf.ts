import { convertNumber, toDecimal, toDouble } from '#rdf';
import { checkStringLength, effectiveBoolean, type Term } from './term.js';

const SPECIFIER = /%(?:(\d+)\$)?([-+ 0,]*)(\d*)(?:\.(\d{1,3}))?(.?)/gs;

/** Java's `String.format` for `s b d x o f e n %`. Nothing for another conversion or an unfit argument. */
export function sprintf(format: string, args: readonly Term[]): string | undefined {
  let output = '';
  let end = 0;
  let next = 0;
  for (const found of format.matchAll(SPECIFIER)) {
    const [whole, position, flags, width, precision, conversion] = found;
    let text: string | undefined = conversion === 'n' ? '\n' : '%';
    if (conversion !== 'n' && conversion !== '%') {
      const argument = args.at(position ? Number(position) - 1 : next++);
      text =
        argument && convert(argument, conversion.toLowerCase(), precision ? Number(precision) : undefined);
    }
    if (text === undefined) return undefined;
    checkStringLength(output.length + text.length + Number(width));
    if (conversion !== conversion.toLowerCase()) text = text.toUpperCase();
    if (/[dfe]/i.test(conversion)) text = decorated(text, flags);
    output += format.slice(end, found.index) + padded(text, flags, Number(width));
    end = found.index + whole.length;
  }
  return output + format.slice(end);
}

function convert(term: Term, conversion: string, precision: number | undefined): string | undefined {
  // A cut may fall inside a surrogate pair, and half of one is no character.
  if (conversion === 's') return term.lexical?.slice(0, precision).replace(/\p{Surrogate}$/u, '');
  if (conversion === 'b') return effectiveBoolean(term)?.toString();
  const { number } = term;
  if (!number) return undefined;
  if (conversion === 'f') return toDecimal(number).toFixed(precision ?? 6);
  if (conversion === 'e') {
    const text = toDouble(number).toExponential(Math.min(precision ?? 6, 100));
    return text.replace(/(?<=e[+-])\d$/, '0$&');
  }
  const radix = { d: 10, x: 16, o: 8 }[conversion];
  const whole = convertNumber(number, 'integer');
  return radix && whole?.kind === 'integer' ? whole.value.toString(radix) : undefined;
}

function decorated(number: string, flags: string): string {
  const grouped = flags.includes(',')
    ? number.replace(/\d+/, (whole) => BigInt(whole).toLocaleString('en-US'))
    : number;
  return number.startsWith('-') ? grouped : (/[+ ]/.exec(flags)?.[0] ?? '') + grouped;
}

function padded(text: string, flags: string, width: number): string {
  if (flags.includes('-')) return text.padEnd(width);
  if (!flags.includes('0')) return text.padStart(width);
  const sign = /^[-+ ]/.exec(text)?.[0] ?? '';
  return sign + text.slice(sign.length).padStart(width - sign.length, '0');
}
