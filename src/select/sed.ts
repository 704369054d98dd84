import { CrushError } from '../base/errors.ts';
import { controlCharacter } from './escapes.ts';
import { regexSource } from './posix-patterns.ts';

/** What a substitution applies to: member names, the targets of symlinks, and those of hard links. */
export type Scope = 'r' | 's' | 'h';

export interface Substitution {
  scopes: string;
  apply(name: string): string;
}

/** GNU tar's `--transform`: expressions such as `s/old/new/flags` and `flags=rS`, joined by `;`. */
export function parseTransforms(scripts: readonly string[]): Substitution[] {
  const substitutions: Substitution[] = [];
  let scopes = 'rsh';
  for (const script of scripts) {
    for (let rest = script; rest !== ''; ) {
      const defaults = /^flags=([rshRSH]*)(?:;|$)/.exec(rest);
      const match = defaults ?? /^s(.)((?:\\.|(?!\1)[^\\])*)\1((?:\\.|(?!\1)[^\\])*)\1([^;]*);?/su.exec(rest);
      if (!match) throw badTransform(script, 'it is not of the form s/old/new/');
      if (defaults) scopes = withScopes('', defaults[1] as string);
      else substitutions.push(substitution(match, scopes, script));
      rest = rest.slice(match[0].length);
    }
  }
  return substitutions;
}

function badTransform(script: string, why: string): CrushError {
  return new CrushError('BAD_OPTION', `cannot read --transform "${script}": ${why}`, {
    hint: "write it as for sed, as in --transform 's,^old/,new/,'",
  });
}

function withScopes(scopes: string, flags: string): string {
  let result = scopes;
  for (const flag of flags.match(/[rsh]/gi) ?? []) {
    result = result.replace(flag.toLowerCase(), '') + (/[rsh]/.test(flag) ? flag : '');
  }
  return result;
}

function substitution(parts: string[], scopes: string, script: string): Substitution {
  const [, , pattern = '', replacement = '', flags = ''] = parts;
  const unknown = /[^gixrshRSH0-9]/.exec(flags);
  if (unknown) throw badTransform(script, `there is no flag ${unknown[0]}`);
  let regex: RegExp;
  try {
    regex = new RegExp(regexSource(pattern, flags.includes('x')), flags.includes('i') ? 'gisu' : 'gsu');
  } catch {
    throw badTransform(script, `"${pattern}" is not a regular expression`);
  }
  const tokens = replacement.match(/\\.|./gsu) ?? [];
  const groups = (new RegExp(`${regex.source}|`, 'su').exec('') as string[]).length;
  const missing = tokens.find((token) => /^\\\d$/.test(token) && Number(token[1]) >= groups);
  if (missing) throw badTransform(script, `there is no group ${missing}`);
  const first = Number(/\d+/.exec(flags)?.[0] ?? 1) || 1;
  const last = flags.includes('g') ? Infinity : first;
  return { scopes: withScopes(scopes, flags), apply: (name) => replace(name, regex, tokens, first, last) };
}

function replace(name: string, regex: RegExp, tokens: string[], first: number, last: number): string {
  let result = '';
  let end = 0;
  let count = 0;
  for (const match of name.matchAll(regex)) {
    // Unlike JavaScript, sed finds no empty match right after another match.
    if (count > 0 && match[0] === '' && match.index === end) continue;
    if (++count > last) break;
    result += name.slice(end, match.index) + (count < first ? match[0] : expand(tokens, match));
    end = match.index + match[0].length;
  }
  return result + name.slice(end);
}

function expand(tokens: string[], match: RegExpMatchArray): string {
  let result = '';
  let lasting = 'E';
  let once = '';
  for (const token of tokens) {
    const sign = token.startsWith('\\') ? token.slice(1) : '';
    if (/^[LUE]$/.test(sign)) lasting = sign;
    else if (/^[lu]$/.test(sign)) once = sign.toUpperCase();
    else {
      const text = recase(textOf(token, sign, match), lasting);
      result += text.replace(/^./su, (initial) => recase(initial, once));
      if (text !== '') once = '';
    }
  }
  return result;
}

function textOf(token: string, sign: string, match: RegExpMatchArray): string {
  if (sign === '') return token === '&' ? match[0] : token;
  return /\d/.test(sign) ? (match[Number(sign)] ?? '') : (controlCharacter(sign) ?? sign);
}

function recase(text: string, to: string): string {
  return to === 'U' ? text.toUpperCase() : to === 'L' ? text.toLowerCase() : text;
}
