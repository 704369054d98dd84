// The POSIX pattern languages that GNU tar uses, as the source of JavaScript expressions with the flags `su`.

const CLASSES: Record<string, string> = {
  alnum: '\\p{L}\\p{Nd}',
  alpha: '\\p{L}',
  blank: ' \\t',
  cntrl: '\\p{Cc}',
  digit: '0-9',
  graph: '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}',
  lower: '\\p{Ll}',
  print: '\\P{C}',
  punct: '\\p{P}\\p{S}',
  space: '\\s',
  upper: '\\p{Lu}',
  xdigit: '0-9A-Fa-f',
};

const BRACKET_BODY = String.raw`\]?(?:\[:[a-z]+:\]|[^\]])*\]`;
const GLOB_TOKEN = new RegExp(String.raw`\\.|\*+|\[(?![!^]?\][^\]]*$)[!^]?${BRACKET_BODY}|.`, 'gsu');
const REGEX_TOKEN = new RegExp(String.raw`\\.|\[\^?${BRACKET_BODY}|.`, 'gsu');

export function literalSource(text: string): string {
  return text.replace(/[$()*+./?[\\\]^{|}]/g, '\\$&');
}

function bracketSource(token: string, negation: RegExp): string {
  const body = token.slice(1, -1);
  const members = body
    .replace(negation, '')
    .replace(/\[:([a-z]+):\]|[[\\\]^]/g, (sign, name?: string) => (name ? (CLASSES[name] ?? '\\') : `\\${sign}`));
  return `[${negation.test(body) ? '^' : ''}${members}]`;
}

/** fnmatch, where wildcards also match `/`. */
export function globSource(glob: string): string {
  return glob.replace(GLOB_TOKEN, (token) => {
    if (token.startsWith('*')) return '.*';
    if (token === '?') return '.';
    if (token.length > 1 && token.startsWith('[')) return bracketSource(token, /^[!^]/);
    return literalSource(token.length > 1 && token.startsWith('\\') ? token.slice(1) : token);
  });
}

const GNU_ESCAPES: Record<string, string> = { '<': '\\b(?=\\w)', '>': '\\b(?<=\\w)', '`': '^', "'": '$' };

/** A basic or an extended regular expression, with GNU's additions. */
export function regexSource(pattern: string, extended: boolean): string {
  const tokens = pattern.match(REGEX_TOKEN) ?? [];
  // In a basic expression these are operators with a backslash, and ordinary without.
  const swapped = extended ? tokens : tokens.map(swapOperator);
  return swapped
    .map((token, at) => {
      const before = swapped[at - 1] ?? '(';
      const opens = before === '(' || before === '|';
      if (token === '*' && (opens || (before === '^' && !extended))) return '\\*';
      if (token === '^' && !extended && !opens) return '\\^';
      if (token === '$' && !extended && !/^[)|]$/.test(swapped[at + 1] ?? ')')) return '\\$';
      if (token === ',' && before === '{') return '0,';
      if (token === ']') return '\\]';
      if (token.length > 1 && token.startsWith('[')) return bracketSource(token, /^\^/);
      if (token.length === 1 || !token.startsWith('\\') || /^\\[1-9wWsSbB]$/.test(token)) return token;
      return GNU_ESCAPES[token.slice(1)] ?? literalSource(token.slice(1));
    })
    .join('');
}

function swapOperator(token: string): string {
  if (!/^\\?[(){}|+?]$/.test(token)) return token;
  return token.length === 1 ? `\\${token}` : token.slice(1);
}
