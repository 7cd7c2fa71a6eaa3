// From an expression to the object or frame that a command is to act on.
import { registerNumber } from '../../isa/registers.js';
import { refuse } from '../../text/input-error.js';
import type { Owner } from '../inspection/object-directory.js';
import { addressOf } from '../c/access.js';
import { wordViewAt } from '../c/storage.js';
import { parseExpression } from './expression.js';
import { wordOf } from '../inspection/fields.js';
import { subjectOf, type Subject } from '../motion/origins.js';
import type { Session } from '../session.js';

/** The object or frame that an expression leads to, or that a variable is. */
export function subjectIn({ directory, machine }: Session, text: string): Subject {
  const { value, locate, variable, typed } = parseExpression(directory, text);
  const storage = typed?.storage();
  if (typeof storage === 'string') refuse(`${text} is ${storage}`);
  const found = value() ?? refuse(`${text} is not there at the moment`);
  if (typed && storage) {
    const pointer = found.kind === 'data' && typed.type.kind !== 'pointer' ? addressOf(typed) : found;
    const subject = pointer && subjectOf(directory, pointer, wordViewAt(directory, storage));
    return subject ?? refuse(`${text} leads to no object or frame`);
  }
  const located = locate?.();
  const holder = located && directory.resolve(located.handle);
  const word = holder && wordOf(machine, holder, located.field);
  const subject =
    subjectOf(directory, found, registerNumber(text.replace(/^\$/, '')) ?? word) ??
    (variable && holder && { owner: holder });
  return subject ?? refuse(`${text} leads to no object or frame`);
}

export function ownerIn(session: Session, text: string): Owner {
  const subject = subjectIn(session, text);
  return 'owner' in subject
    ? subject.owner
    : refuse(`${text} leads to a frame that has been popped`, `try: origin ${text}`);
}
