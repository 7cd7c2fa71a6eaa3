/** The fenced blocks of a page, each with its language, its first line's number and its text. */
export function codeBlocks(markdown) {
  return Array.from(markdown.matchAll(/^( *)(`{3,})(\w*).*\n([^]*?)^\1\2 *$/gm), (match) => ({
    language: match[3],
    line: markdown.slice(0, match.index).split('\n').length + 1,
    text: match[4].replace(new RegExp(`^${match[1]}`, 'gm'), ''),
  }));
}

/** The commands of a console block, with the output shown after each. A command goes on after `\`, or in a here-document. */
export function commandsIn(text) {
  return text
    .split(/^\$ /m)
    .slice(1)
    .map((part) => {
      const hereDocument = /^.*<<-? ?'?(\w+)'?.*\n[^]*?\n\1\n/.exec(part)?.[0];
      const command = hereDocument ?? /^(?:.*\\\n)*.*\n?/.exec(part)[0];
      return { command: command.trimEnd(), shown: part.slice(command.length) };
    });
}

const linesOf = (text) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => line.trimEnd());

/** `...` alone on a line stands for any number of lines, and within a line for any text. */
export function outputMatches(shown, actual) {
  const patterns = linesOf(shown).map((line) =>
    line.trim() === '...'
      ? undefined
      : new RegExp(
          `^${line
            .split('...')
            .map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'))
            .join('.*')}$`,
        ),
  );
  const lines = linesOf(actual);
  // The numbers of lines that the patterns so far can account for, rising.
  let reached = [0];
  for (const pattern of patterns) {
    reached = pattern
      ? reached
          .filter((index) => index < lines.length && pattern.test(lines[index]))
          .map((index) => index + 1)
      : Array.from({ length: lines.length + 1 }, (_, index) => index).filter((index) => index >= reached[0]);
  }
  return reached.includes(lines.length);
}
